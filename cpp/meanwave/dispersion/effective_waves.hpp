// The effective waves that a cylinder or a slab is built from: one for each of the host's wave
// types.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

/// For each wave type, the least attenuated root that an incident wave can excite. All are cut at
/// one order, so that they cancel as they should at long waves.
Roots leading_roots(const Material& material, std::optional<int> order, int least_order = 0);

/// A root with its amplitudes.
struct EffectiveWave {
  EffectiveWave(const Material& material, const Root& root, int order);

  /// k √(1 + δ/k²), which is the root's wavenumber or its negative.
  Complex principal() const { return principal_wavenumber(k, root.shift); }
  ShiftFrom shift_from(Complex other) const { return {other, k, root.shift}; }
  /// Adds to k*, and keeps the amplitudes.
  void move(Complex by) { root = moved_root(root, by); }

  Root root;
  Complex k;  ///< of the host's wave of the same type
  /// 𝔫Fₙ of each species, for the principal k*. Empty if nothing scatters.
  std::vector<Potentials> amplitudes;
};

}  // namespace meanwave
