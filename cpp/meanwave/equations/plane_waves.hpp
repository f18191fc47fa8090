// Plane waves, real or evanescent, as right-hand sides.
#pragma once

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/scene.hpp"

namespace meanwave {

struct Wavevector {
  Complex x = 0, y = 0;

  Point real() const { return {x.real(), y.real()}; }
  Point imag() const { return {x.imag(), y.imag()}; }
  /// Not |K|², if K is complex.
  Complex squared() const { return x * x + y * y; }
  /// iK·r
  Complex exponent_at(Point r) const { return {-dot(imag(), r), dot(real(), r)}; }
  Complex phase_at(Point r) const { return std::exp(exponent_at(r)); }
  friend Wavevector operator+(Wavevector a, Point b) { return {a.x + b.x, a.y + b.y}; }
  bool operator==(const Wavevector&) const = default;
};

/// α = √(k² − β²) of a Floquet wave. One that grazes, to the rounding of k and β, is taken to
/// decay, so that it carries no power.
inline Complex floquet_wavenumber(Complex k, Complex beta) {
  constexpr double grazing = 3e-8;
  const Complex alpha = normal_wavenumber(k, beta);
  return std::abs(alpha) < grazing * std::abs(k) ? Complex{0, grazing / 3} * k : alpha;
}

/// The power that a Floquet wave with a unit potential carries along x, up to a common factor.
inline double floquet_flux(const Medium& host, Wave type, Complex beta) {
  return floquet_wavenumber(host.wavenumber_of(type), beta).real();
}

/// The numbers m of the Floquet waves, βₘ = β + 2πm/P, with |Re βₘ| below `highest`, rising.
std::vector<int> floquet_orders(Complex beta, double period, double highest);

/// The potential e^{iK·(r − origin)} of one wave type.
struct PlaneWave {
  Wave type;
  Wavevector along;  ///< K
  /// √(K²), by which K is divided to give the direction. Where it is not the host's wavenumber, the
  /// wave goes from particle to particle with K, but each expands it with the host's.
  Complex length;
  Point origin = {};

  Complex at(Point point) const { return along.phase_at(point - origin); }
  bool operator==(const PlaneWave&) const = default;
  PlaneWave reversed() const { return {type, {-along.x, -along.y}, length, origin}; }
  /// The coefficients of Vₙ, about a point where it has this value.
  Potentials expansion(const Medium& host, int top, Complex value = 1) const;
};

/// A side for each wave. The configuration must outlive the result.
Border plane_wave_border(const Scene& scene, const Configuration& configuration,
                         std::vector<PlaneWave> waves);

}  // namespace meanwave
