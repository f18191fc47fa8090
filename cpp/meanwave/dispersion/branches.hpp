// Follows roots of the dispersion equation along a sweep of frequencies.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

using MaterialAt = std::function<Material(double omega)>;

/// The root at `end` that continues one at `start`. Steps are so short that each lands next to
/// where the root was heading. Throws ConvergenceError if the branch is lost.
Complex follow_root(const MaterialAt& material_at, int order, Parity parity, Complex wavenumber,
                    double start, double end);

}  // namespace meanwave
