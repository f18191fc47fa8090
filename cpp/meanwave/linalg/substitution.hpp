// Forward and back substitution with some columns of L D Lᵀ, for many right-hand sides at once.
//
// `columns` holds a square block L₁ with D on its diagonal, above the rest L₂. Each right-hand side
// is a row, so that products run along memory. Its entries are split alike, into `own` and `rest`.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// rest −= own L₁⁻ᵀ L₂ᵀ, and own becomes own L₁⁻ᵀ D⁻¹.
void substitute_forward(Eigen::Ref<const ComplexMatrix> columns, Eigen::Ref<ComplexMatrix> own,
                        Eigen::Ref<ComplexMatrix> rest);

/// Once `rest` holds its solutions, own becomes (own − rest L₂) L₁⁻¹.
void substitute_back(Eigen::Ref<const ComplexMatrix> columns, Eigen::Ref<ComplexMatrix> own,
                     Eigen::Ref<const ComplexMatrix> rest);

}  // namespace meanwave
