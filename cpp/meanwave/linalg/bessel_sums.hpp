// Σ w(node, l, column) Jₗ(z·r(node)) for every l and column, at one complex z after another. That
// is a Hankel transform of fixed functions, by a fixed quadrature.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

class BesselSums {
 public:
  BesselSums() = default;
  /// The nodes must be positive and rise. `weights` is (l·columns + column, node).
  BesselSums(RealVector nodes, const ComplexMatrix& weights, int columns);

  bool is_empty() const { return nodes_.empty(); }
  /// As (column, l).
  ComplexMatrix operator()(Complex z) const;

 private:
  /// For arguments beyond the vectorised kernel's range.
  ComplexMatrix node_by_node(Complex z) const;
  Long place_of(int node, int row) const {
    return Long{2} * lanes_ * (Long(node / lanes_) * (top_ + 1) * columns_ + row) + node % lanes_;
  }

  const simd::Kernels* kernels_ = nullptr;
  RealVector nodes_, weights_;  ///< as simd::BesselJob has them
  int lanes_ = 0, top_ = 0, columns_ = 0;
};

}  // namespace meanwave
