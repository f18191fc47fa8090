// A slab fills 0 < x < thickness, and every wave in it goes as e^{iβy}.
#pragma once

#include <optional>

#include "meanwave/dispersion/effective_waves.hpp"
#include "meanwave/slab/plate.hpp"
#include "meanwave/structure/profile.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

struct Slab {
  Material material;
  double thickness;      ///< infinite for a half-space
  Profile profile = {};  ///< against x
  std::optional<Medium> surround = {};
  /// If set, these are the material's effective waves. A model of those alone then searches for no
  /// roots.
  std::optional<BulkWaves> known_waves = {};

  bool is_half_space() const { return std::isinf(thickness); }
  Medium outside() const { return surround.value_or(material.host); }
  PlateExtent extent() const { return {thickness, outside()}; }
};

/// Whether a plane wave travels without loss, so that powers are squares of amplitudes.
inline bool carries_power(Complex k, Complex beta) {
  return k.imag() == 0 && beta.imag() == 0 && std::abs(beta.real()) < std::abs(k.real());
}

/// What a face reflects of a wave from outside. From inside it is the opposite.
inline Complex face_reflection(Fluid outside, Fluid host, Complex beta) {
  const Complex outer = normal_wavenumber(outside.wavenumber, beta) / outside.density;
  const Complex inner = normal_wavenumber(host.wavenumber, beta) / host.density;
  return (outer - inner) / (outer + inner);
}

}  // namespace meanwave
