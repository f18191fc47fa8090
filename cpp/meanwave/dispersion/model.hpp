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
//  - Distant loops fade out where they are no longer a small correction: see `LoopRegime::trust`.
//    Those of close pairs never do. They are static, and set the moduli at long waves.
#pragma once

#include <optional>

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

  /// The automatic model's weight on distant loops. It is near 1 while they are a small correction.
  /// It falls smoothly to 0 where they change k* by more than the attenuation, or where strong
  /// scatterers stand close together.
  double trust() const;
  /// The same, for the second cause alone.
  double near_trust() const;
  /// Its weight on the loops of a pair at the distance ρ. That is 1 where Kρ is small, so that the
  /// pair is static, and tends to `trust` beyond. Strong scattering fades closer pairs than a weak
  /// attenuation does.
  double weight_at(double distance) const;

  FittedConstants constants;
  double covered;         ///< φ
  double strength = 0;    ///< η = Σ 𝔫 max|Tₙ|² / |k|²
  double crowding = 1;    ///< the largest g at contact
  double far_change = 0;  ///< η k |1 − k²/k*²|, which is about what distant loops add to k*
  double far_change_over_loss = 0;  ///< that over Im k*
  /// K = √(4 Σ 𝔫 max|Tₙ| / φ). At long waves, K² is k² times the particles' largest contrast.
  double particle_wavenumber = 0;
  /// The share of Im k* that scattering can account for. The rest is absorption.
  double scattered_share = 1;
};

/// What the rest of the material does to the loops of a pair.
class LoopMedium {
 public:
  /// `wavenumber` is the quasi-crystalline k* of the host's slowest wave. The automatic model
  /// needs the `regime` too.
  LoopMedium(const Material& material, Model model, Complex wavenumber,
             std::optional<LoopRegime> regime = {});

  /// Of a wave between the two particles.
  Complex wavenumber() const { return wavenumber_; }
  /// The attenuation per distance of a round trip, or the growth of J(k*ρ) if that is larger.
  double decay() const { return decay_; }
  /// The factor that each crossing gains.
  Wide dressing(const PairCorrelation& pair, double distance) const;
  /// The automatic model's weight on the loops, and 1 for the others.
  double weight(double distance) const {
    return regime_ && model_ == Model::automatic ? regime_->weight_at(distance) : 1;
  }
  /// The factor on g.
  double screening(const PairCorrelation& pair, double distance) const;
  /// A further factor on the exchange term X alone.
  double exchange_screening(const PairCorrelation& pair) const;

 private:
  Model model_;
  FittedConstants constants_;
  Complex host_, wavenumber_;
  double decay_, far_screening_ = 1;
  std::optional<LoopRegime> regime_;
};

}  // namespace meanwave
