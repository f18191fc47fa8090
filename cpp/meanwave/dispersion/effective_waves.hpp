// The effective waves that a cylinder or a slab is built from: one for each of the host's wave
// types.
#pragma once

#include "meanwave/dispersion/bulk_model.hpp"

namespace meanwave {

/// For each wave type, the least attenuated root that an incident wave can excite. All are cut at
/// one order, so that they cancel as they should at long waves.
Roots leading_roots(const Material& material, std::optional<int> order, int least_order = 0);

/// A root with its amplitudes.
struct EffectiveWave {
  EffectiveWave(const Material& material, const Root& root, int order);
  EffectiveWave(const Medium& host, const Root& root, std::vector<Potentials> amplitudes)
      : root(root), k(reference_wavenumber(host, root.parity)), amplitudes(std::move(amplitudes)) {}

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

/// A model's leading roots, with their amplitudes.
struct BulkWaves : BulkModel {
  BulkWaves(const Material& material, Model model, const Roots& start, bool is_order_given);
  BulkWaves(const Material& material, Model model, std::optional<int> order)
      : BulkWaves(material, model, leading_roots(material, order), order.has_value()) {}
  BulkWaves() = default;

  std::vector<EffectiveWave> waves;  ///< by wave type
};

}  // namespace meanwave
