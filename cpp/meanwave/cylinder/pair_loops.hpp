// Waves that bounce between the same two particles, which the quasi-crystalline approximation
// drops.
//
// In the plain pair model they travel through the bare host, however far apart the two are. But the
// other particles scatter them on the way. The dressed model accounts for that with the effective
// wavenumber: each crossing gains the factor exp(i (k* − k)(ρ − a₁₂)), for the gap beyond contact,
// where others can stand. At contact, and in a dilute material, the two models agree.
#pragma once

#include "meanwave/cylinder/averaged_kernel.hpp"

namespace meanwave {

struct LoopOptions {
  Complex wavenumber;  ///< of the medium between the two particles
  /// Two particles that nearly touch excite high orders in each other, which the mean field does
  /// not carry. So the loops may go up to this order, beyond the radial equation's.
  int highest_order = 0;
};

struct PairLoops {
  /// The spectra of g L. `from` names the partner's species, and the order on which L acts.
  Couplings local;
  /// Whether L has a pole close to the distances that occur.
  bool resonant = false;
};

/// Adds g L A₁₂ to `couplings`.
PairLoops add_pair_loops(const Cylinder& cylinder, int order, const LoopOptions& options,
                         const SpectralGrid& grid, Couplings& couplings);

}  // namespace meanwave
