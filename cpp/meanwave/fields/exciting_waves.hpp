// The waves that fall on each particle from all the others, in the unit basis of response.hpp.
//
// That basis does not depend on what a particle is made of, so it holds orders that the particle
// does not scatter, and those above the solved ones. Close particles are summed by the coupling
// kernel, and in a large cluster the others by the fast multipole method.
#pragma once

#include "meanwave/equations/scene.hpp"

namespace meanwave {

/// `unit` is a scene of unit responses. `outgoing` holds each particle's amplitudes up to its own
/// order, with a column for each field. The result has one more order. Where `are_lower_known[j]`
/// is set only that one is valid, and the caller supplies the rest.
std::vector<ComplexMatrix> exciting_waves(const Scene& unit, const Configuration& configuration,
                                          std::span<const ComplexMatrix> outgoing,
                                          const std::vector<bool>& are_lower_known,
                                          double tolerance, int threads);

}  // namespace meanwave
