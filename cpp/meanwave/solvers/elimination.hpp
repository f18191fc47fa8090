// One box of the hierarchical solver: its matrix, and the step that removes its redundant unknowns.
//
// If the couplings to the outside satisfy K[r] ≈ T K[s], then subtracting T times the rows s from
// the rows r, and the columns alike, leaves r coupled to nothing outside. L D Lᵀ eliminates it.
// What remains on s is a Schur complement within the box, and plain matrix entries to all other
// boxes.
#pragma once

#include "meanwave/solvers/box_factors.hpp"
#include "meanwave/solvers/packed_columns.hpp"

namespace meanwave {

/// A workspace for one thread.
class Eliminator {
 public:
  using Matrix = Eigen::Map<ComplexMatrix>;

  /// Room for a box's symmetric block above its border, which the caller fills. It lasts until the
  /// next call.
  Matrix new_matrix(int unknowns, int sides);
  /// Returns the skeleton's block above its border, and adds to the lower triangle of `form` this
  /// box's share of −Bᵀ A⁻¹ B. If `form` is smaller than the border, it is that of the last rows.
  /// The rows before them must follow the interpolation, and only lose their redundant columns.
  /// Unknowns that would make the factors grow too much for `threshold` join the skeleton.
  PackedColumns eliminate(const Matrix& matrix, Interpolation& interpolation,
                          Eigen::Ref<ComplexMatrix> form, double threshold, int threads);
  /// It holds the factors of the last elimination.
  const SymmetricSystem<double>& system() const { return system_; }
  /// How far the first `sides` rows of the border are from following the interpolation: the root
  /// mean square over the redundant unknowns, for the worst row.
  double border_residual(const Matrix& matrix, const Interpolation& interpolation, int sides,
                         int threads);

 private:
  /// Loads the box with the last `sides` rows of its border.
  void load(const Matrix& matrix, const Interpolation& interpolation, int sides, int threads);

  SymmetricSystem<double> system_;
  AlignedBuffer matrix_, columns_;
};

}  // namespace meanwave
