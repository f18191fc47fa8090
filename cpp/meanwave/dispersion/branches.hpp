// Follows roots of the dispersion equation along a sweep of frequencies.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

using MaterialAt = std::function<Material(double omega)>;

/// Each vector has an entry for each frequency of a sweep.
struct Branches {
  std::vector<bool> changes;  ///< where the least attenuated root does not continue the one before
  ComplexVector first;        ///< the branch of the first frequency, if it was asked for
};

/// `least` holds the least attenuated root at each of the rising frequencies. Steps are so short
/// that each lands next to where the root was heading. Throws ConvergenceError if a branch is lost.
Branches trace_branches(const MaterialAt& material_at, int order, const RealVector& omega,
                        const std::vector<Root>& least, bool follows_first);

}  // namespace meanwave
