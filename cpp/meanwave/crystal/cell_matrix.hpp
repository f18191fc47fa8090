// The matrix M = iA of a cell at one frequency and Bloch vector. It is singular on a band.
//
// Without loss, 1/T = −1 − i/t with t real, and the couplings are −1 + iY with Y Hermitian. So
// M = 1/t + Y is Hermitian. Y has a pole on each free wave, where |q + G| = k. The amplitudes of
// nearby free waves are further unknowns, with K²/k² − 1 on the diagonal. The matrix is then
// smooth, and a band may lie on a free wave.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/equations/bloch.hpp"
#include "meanwave/periodic/periodic_field.hpp"

namespace meanwave {

class CellMatrix {
 public:
  /// The cell must outlive this.
  CellMatrix(const Cluster& cell, Wavevector bloch, int order, double tolerance);
  CellMatrix(const CellMatrix&) = delete;

  const Scene& scene() const { return scene_; }
  const LatticeSums& sums() const { return equations_.sums(); }

  /// The Foldy-Lax matrix A, with the rows and columns of the free waves.
  ComplexMatrix whole(int threads) const;
  /// The lower triangle of M, for a real Bloch vector and no loss.
  ComplexMatrix hermitian(int threads) const;

  /// The total field of a null vector, with all components of each point in turn.
  ComplexVector field(const Eigen::VectorXcd& unknowns, std::span<const Point> points,
                      int threads) const;

 private:
  const Configuration& configuration_;
  Wavevector bloch_;
  double tolerance_;
  Scene scene_;
  BlochEquations equations_;
};

}  // namespace meanwave
