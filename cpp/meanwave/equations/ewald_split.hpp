// Ewald's split of an outgoing wave into a part that is near its source and a smooth one.
//
//   H₀(kr) = (2/iπ) ∫ exp(−r²ξ² + k²/4ξ²) dξ/ξ,    from 0 to ∞,
//
// is cut at ξ = η. With x = k²/4η² and y = η²r², derivatives give the near part of any order:
//
//   ĥₗ = (kL)ˡ Hₗ/l!  →  (2Lη²r)ˡ Iₗ/(iπ l!),    Iₗ = Σⱼ xʲ Eⱼ₊₁₋ₗ(y)/j!,
//
// where Eₙ is the exponential integral, and y Iₗ₊₁ = l Iₗ − x Iₗ₋₁ + e^{x − y}. It falls as e^{−y}.
// The smooth part of ĥₗ e^{±ilθ} has the Fourier transform
//
//   (4/i) (−iL(K_x ± iK_y))ˡ/l! · exp(x − K²/4η²)/(K² − k²).
//
// L is the largest radius, so that ĥₗ stays in range at long waves. A fluid has one such ladder. A
// solid has that of the pressure wave, and then that less the shear wave's. The difference has its
// own series, so nothing cancels at long waves: see simd/solid_kernel.hpp.
#pragma once

#include "meanwave/equations/plane_waves.hpp"

namespace meanwave {

/// The two parts cancel to about exp(0.4 ka), which beyond this leaves too few digits.
inline constexpr double largest_periodic_ka = 60;
/// The relative error that this cancellation leaves.
double ewald_rounding(double ka);

/// Values are listed by ladder, and within one for l = −top … top, as ĥ_|l| e^{ilθ}.
class EwaldSplit {
 public:
  /// Both parts are followed until they have fallen by `nepers`, even where a Bloch wave grows by
  /// `growth` per length.
  EwaldSplit(const Medium& host, double radius, int top, double eta, double nepers, double growth);

  /// A lower η would cancel too many digits.
  static double least_eta(double wavenumber, double radius);
  /// The distance at which the near part ends, and the |K| at which the smooth one does.
  static std::pair<double, double> reaches(double eta, double wavenumber, double radius,
                                           double nepers, double growth);

  int slots() const { return ladders_ * (2 * top_ + 1); }
  int slot(int ladder, int l) const { return ladder * (2 * top_ + 1) + top_ + l; }
  /// Adds `factor` times the near part. At no offset, that is less the source's whole wave.
  /// It also adds `opposite` times that at minus the offset, which costs nothing more.
  void add_near(Point offset, Complex factor, Complex* values, Complex opposite = 0) const;

  /// Writes `factor` times the transform, without its 4. A wave type that `is_pole_removed` loses
  /// its pole: the powers of K, scaled to the length k, over K² − k². Its K² must be near k².
  void write_smooth(Wavevector wavevector, double factor, std::array<bool, 2> is_pole_removed,
                    Complex* values) const;
  /// Writes `factor` times the ladders of a plane wave.
  void write_plane(Wave wave, Wavevector wavevector, Complex factor, Complex* values) const;

  double near_reach, smooth_reach;

 private:
  template <class Scalar>
  void add_near_in(Point offset, std::array<Complex, 2> by_parity, Complex* values) const;
  template <class Scalar>
  void write_smooth_in(Wavevector wavevector, double factor, Complex* values) const;
  /// Writes the powers of K, times weights(l) for each ladder.
  void write_powers(Wavevector wavevector, const auto& weights, Complex* values) const;

  Medium host_;
  int ladders_, top_;
  double radius_, eta_;
  std::array<Complex, 2> x_;                    ///< of each wave type
  std::vector<std::array<Complex, 2>> series_;  ///< xʲ/j! of each ladder
  std::array<Complex, 2> exponentials_ = {};    ///< their sums
  std::array<Complex, 2> at_source_ = {};
  RealVector reciprocals_;  ///< 1/n
};

}  // namespace meanwave
