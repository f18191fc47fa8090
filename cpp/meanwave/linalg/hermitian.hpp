// The signs of a Hermitian matrix's eigenvalues, without the eigenvalues.
//
// P A Pᵀ = L D Lᴴ, where D has blocks of size 1 and 2 (Bunch and Kaufman, 1977). By Sylvester's law
// of inertia, D has as many negative eigenvalues as A. L is not kept.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

struct Inertia {
  int negative = 0;     ///< how many eigenvalues are
  double log_size = 0;  ///< log |det A|
};

/// It reads only the lower triangle. No result depends on `threads`.
Inertia inertia_of(ComplexMatrix matrix, int threads = 1);

}  // namespace meanwave
