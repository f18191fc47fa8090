// Products and real triangular solves on the vectorised kernels. No result depends on `threads`.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

using RealView = Eigen::Ref<RealMatrix>;

/// Any stored matrix or block, perhaps transposed.
template <class Matrix>
simd::Operand operand(const Matrix& matrix) {
  return {matrix.data(), matrix.rowStride(), matrix.colStride()};
}

/// A complex block as real rows Re, Im, Re, Im, …, so that a real matrix can multiply it.
Eigen::Map<RealMatrix, 0, Eigen::OuterStride<>> as_real(Eigen::Ref<ComplexMatrix> block);

/// C += factor · A B, where A has `depth` columns.
void add_product(RealView c, double factor, simd::Operand a, simd::Operand b, int depth,
                 int threads);
/// The same for complex matrices, as two real products.
void add_complex_product(Eigen::Ref<ComplexMatrix> c, double factor, ComplexMatrix a,
                         Eigen::Ref<const ComplexMatrix> b, int threads = 1);
/// C += factor · A Bᵀ
void add_transposed_product(Eigen::Ref<ComplexMatrix> c, double factor, ComplexMatrix a,
                            Eigen::Ref<const ComplexMatrix> b);
/// y += A x
void add_weighted_columns(Eigen::Ref<Eigen::VectorXcd> y, Eigen::Ref<const ComplexMatrix> a,
                          const Eigen::VectorXcd& x);
ComplexMatrix complex_product(ComplexMatrix a, Eigen::Ref<const ComplexMatrix> b);
/// The lower triangle of C += factor · A Aᵀ. What lies above it is spoilt.
void add_square(RealView c, double factor, simd::Operand a, int depth, int threads);
/// Replaces B by B U⁻¹, for an upper triangular U.
void divide_by_upper(RealView b, Eigen::Ref<const RealMatrix> upper, int threads);

}  // namespace meanwave
