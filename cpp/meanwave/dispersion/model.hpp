// The models by name, and how each weighs recurrent scattering: the loops in which a wave goes back
// and forth between two particles, a distance ρ apart.
//
// Pairs: the wave travels between them through the bare host, however large ρ is.
//
// Dressed pairs: the other particles scatter it on the way. So each crossing gains the factor
// exp(i (k* − k)(ρ − a₁₂)), for the gap beyond contact, where other particles can stand.
//
// Screened pairs: in a dense packing, g is large at contact because third particles press on the
// pair, and those screen its loops by about as much. So the dressed loops are divided by g(a₁₂).
// For long waves that agrees with the three-point parameter of hard discs, which stays near its
// dilute form φ/3 (Torquato and Lado, 1988).
//
// The automatic model in bulk and in slabs refines that in three ways.
//  - A distant particle scatters back together with its own neighbours, so far from contact the
//    screening tends to the structure factor S(2k*).
//  - A crossing's phase depends on g(a₁₂), and not on k*. Long waves keep the host's phase, since
//    any other gives them a false attenuation that goes as ω².
//  - The loops fade out where they are no longer a small correction: see `LoopRegime::trust`.
#pragma once

#include "meanwave/dispersion/fitted_constants.hpp"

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

/// The volume fraction φ of discs whose diameters are the contact distances.
double excluded_fraction(const Microstructure& structure);

/// The dimensionless numbers that say how much loops matter, for the host's slowest wave.
struct LoopRegime {
  /// `wavenumber` is the quasi-crystalline k*, found at this order.
  LoopRegime(const Material& material, int order, Complex wavenumber);

  /// The automatic model's weight on the loops. It is near 1 while they are a small correction. It
  /// falls smoothly to 0 where distant loops change k* by more than the attenuation, or where
  /// strong scatterers stand close together.
  double trust() const;
  /// The same, for the second cause alone.
  double near_trust() const;

  FittedConstants constants;
  double covered;       ///< φ
  double strength = 0;  ///< η = Σ 𝔫 max|Tₙ|² / |k|²
  double crowding = 1;  ///< the largest g at contact
  /// Distant loops change k* by about η k |1 − k²/k*²|. This is that change over Im k*.
  double far_shift = 0;
};

/// What the rest of the material does to the loops of a pair.
class LoopMedium {
 public:
  /// `wavenumber` is the quasi-crystalline k* of the host's slowest wave. `trust` is used by the
  /// automatic model alone.
  LoopMedium(const Material& material, Model model, Complex wavenumber, double trust = 1);

  /// Of a wave between the two particles.
  Complex wavenumber() const { return wavenumber_; }
  /// The attenuation per distance of a round trip, or the growth of J(k*ρ) if that is larger.
  double decay() const { return decay_; }
  /// The factor that each crossing gains.
  Wide dressing(const PairCorrelation& pair, double distance) const;
  /// The factor on g.
  double screening(const PairCorrelation& pair, double distance) const;
  /// A further factor on the exchange term X alone.
  double exchange_screening(const PairCorrelation& pair) const;

 private:
  Model model_;
  FittedConstants constants_;
  Complex host_, wavenumber_;
  double decay_, trust_, far_screening_ = 1;
};

}  // namespace meanwave
