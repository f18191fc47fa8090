// Gaussian elimination with row exchanges, on the vectorised product. Eigen's LU runs on the
// baseline instructions alone, and is several times slower for a few hundred unknowns.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// A⁻¹ B, from the matrix [A B].
ComplexMatrix solve_augmented(ComplexMatrix augmented);

}  // namespace meanwave
