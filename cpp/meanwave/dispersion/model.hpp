// The models by name, and how each weighs the waves that bounce between two particles.
//
// Pairs: those loops travel through the bare host, however far apart the two are.
//
// Dressed pairs: the other particles scatter them on the way. So each crossing gains the factor
// exp(i (k* − k)(ρ − a₁₂)), for the gap beyond contact, where others can stand.
//
// Screened pairs: in a dense fluid, pairs crowd at contact because third particles press on them,
// and those screen the loops by about as much. So the dressed loops are divided by g(a₁₂). For long
// waves that agrees with the three-point parameter of hard discs, which stays near its dilute form
// φ/3 (Torquato and Lado, 1988).
//
// The automatic model in bulk and in slabs refines that in three ways.
//  - A distant particle scatters back together with its own neighbours, so far from contact the
//    screening tends to the structure factor.
//  - A crossing's phase follows the crowding, and not k*. It is left alone for long waves, to which
//    the dressing's phase gives a false loss that goes as ω².
//  - The loops fade out where they are no longer a small correction: see `LoopRegime::trust`.
// Its constants were fitted to the tuning materials of docs/accuracy.md.
#pragma once

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

enum class Model {
  effective_wave,
  monopole,
  boundary_layer,
  pairs,
  dressed_pairs,
  automatic,
  screened_pairs
};

inline bool has_loops(Model model) {
  return model != Model::effective_wave && model != Model::monopole &&
         model != Model::boundary_layer;
}

/// The dimensionless numbers that say how much loops matter. In a solid host, they are those of
/// the shear wave.
struct LoopRegime {
  /// `wavenumber` is the paper's k*, found at this order.
  LoopRegime(const Material& material, int order, Complex wavenumber);

  /// Near 1 while the loops are a correction. It falls smoothly to 0 where distant ones outrun the
  /// damping, or where strong scatterers stand close together.
  double trust() const;
  /// The same, for the second cause alone.
  double near_trust() const;

  bool is_solid;
  double covered = 0;   ///< φ
  double strength = 0;  ///< η = Σ 𝔫 max|Tₙ|² / |k|²
  double crowding = 1;  ///< the largest g at contact
  /// Distant loops change k* by about η k |1 − k²/k*²|. This is that over the attenuation.
  double far_shift = 0;
};

/// What the rest of the material does to the loops of a pair.
class LoopMedium {
 public:
  /// `wavenumber` is the paper's k*; in a solid host, that of the shear wave. `trust` is used by
  /// the automatic model alone.
  LoopMedium(const Material& material, Model model, Complex wavenumber, double trust = 1);

  /// Of a wave between the two particles.
  Complex wavenumber() const { return wavenumber_; }
  /// The rate at which a round trip decays, or at which the mean wave outgrows it if that is more.
  double decay() const { return decay_; }
  /// The factor that each crossing gains.
  Wide dressing(const PairCorrelation& pair, double distance) const;
  /// The factor on g.
  double screening(const PairCorrelation& pair, double distance) const;
  /// A further factor on X alone.
  double exchange_screening(const PairCorrelation& pair) const;

 private:
  Model model_;
  bool is_solid_;
  Complex host_, wavenumber_;
  double decay_, trust_, far_screening_ = 1;
};

}  // namespace meanwave
