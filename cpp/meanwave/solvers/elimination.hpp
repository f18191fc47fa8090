// One box of the hierarchical solver: its matrix, and the step that removes its redundant unknowns.
//
// If the couplings to the outside satisfy K[r] ≈ T K[s], then subtracting T times the rows s from
// the rows r, and the columns alike, leaves r coupled to nothing outside. L D Lᵀ eliminates it.
// What remains on s is a Schur complement within the box, and plain matrix entries to all other
// boxes.
#pragma once

#include "meanwave/linalg/interpolative.hpp"
#include "meanwave/linalg/symmetric.hpp"

namespace meanwave {

/// What substitution needs of one box. Each right-hand side is a row.
struct Elimination {
  Interpolation interpolation;
  ComplexMatrix factor;  ///< the columns r of L, in the rows r and then s, with D on the diagonal

  /// Takes right-hand sides on all the box's unknowns. Returns those on the skeleton, and leaves in
  /// `sides` what `back` needs.
  ComplexMatrix forward(ComplexMatrix& sides) const;
  /// From that and the solutions on the skeleton, those on all the box's unknowns.
  ComplexMatrix back(ComplexMatrix on_redundant, ComplexMatrix on_skeleton) const;
};

/// A workspace for one thread.
class Eliminator {
 public:
  /// Unknowns that would make the factors grow by more than this stay in the skeleton.
  explicit Eliminator(double largest_growth) : largest_growth_(largest_growth) {}

  /// `matrix` is the box's symmetric block above its border. Returns the skeleton's, of which only
  /// the lower triangle is set, and adds to the lower triangle of `form` this box's share of −Bᵀ
  /// A⁻¹ B. If `form` is smaller than the border, it is that of the last rows. The rows before them
  /// must follow the interpolation, and only lose their redundant columns.
  ComplexMatrix eliminate(const ComplexMatrix& matrix, Interpolation& interpolation,
                          Eigen::Ref<ComplexMatrix> form, int threads);
  /// The columns of L from the last elimination.
  ComplexMatrix factor(int redundant, int size) const {
    return system_.factor_columns(0, redundant, size);
  }
  /// How far the first `sides` rows of the border are from following the interpolation: the root
  /// mean square over the redundant unknowns, for the worst row.
  double border_residual(const ComplexMatrix& matrix, const Interpolation& interpolation, int sides,
                         int threads);

 private:
  void load(const ComplexMatrix& matrix, const Interpolation& interpolation,
            const Eigen::Ref<ComplexMatrix>& form, int threads);

  double largest_growth_;
  SymmetricSystem<double> system_;
  AlignedBuffer columns_, crossed_;
};

}  // namespace meanwave
