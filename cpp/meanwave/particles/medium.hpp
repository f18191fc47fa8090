// A fluid or a solid at one frequency, as a list of wave types.
//
// A fluid carries a pressure wave. A solid carries a pressure wave and a shear wave, with the
// displacement u = ∇P + ∇×(S ẑ). Each of the potentials P and S obeys Helmholtz's equation.
#pragma once

#include <algorithm>
#include <span>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// A wave type. Its value is its place in a medium's list, and so in any block between wave types.
enum Wave : int { pressure_wave, shear_wave };

struct Medium {
  Complex density = 1, wavenumber = 1;  ///< in a solid, that of pressure waves
  Complex shear_wavenumber = 0;         ///< zero in a fluid

  bool is_solid() const { return shear_wavenumber != 0.0; }
  /// Also the number of components of a field: a pressure, or u_x and u_y.
  int wave_types() const { return is_solid() ? 2 : 1; }
  std::span<const Wave> waves() const {
    static constexpr Wave all[] = {pressure_wave, shear_wave};
    return std::span(all).first(wave_types());
  }
  Wave slowest_wave() const { return waves().back(); }
  Complex wavenumber_of(int wave) const {
    return wave == pressure_wave ? wavenumber : shear_wavenumber;
  }
  double least_wavenumber() const {
    return std::min(std::abs(wavenumber), std::abs(wavenumber_of(wave_types() - 1)));
  }
  double largest_wavenumber() const {
    return std::max(std::abs(wavenumber), std::abs(shear_wavenumber));
  }
  /// Whether the shear wave decays about as fast as it travels. In a Newtonian fluid, Im k_S = Re
  /// k_S.
  bool is_viscous() const { return shear_wavenumber.imag() > 0.7 * shear_wavenumber.real(); }
  bool is_lossless() const { return wavenumber.imag() == 0 && shear_wavenumber.imag() == 0; }
};
/// The name for a medium where a solid is not supported.
using Fluid = Medium;

/// α = √(k² − β²), of the wave that travels or decays towards +x. It is kept from zero.
inline Complex normal_wavenumber(Complex k, Complex beta) {
  constexpr double nearest_grazing = 1e-8;
  const Complex alpha = std::sqrt((k - beta) * (k + beta));
  if (std::abs(alpha) < nearest_grazing * std::abs(k)) return nearest_grazing * k;
  return alpha.real() + alpha.imag() < 0 ? -alpha : alpha;
}

}  // namespace meanwave
