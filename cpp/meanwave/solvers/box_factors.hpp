// What substitution needs of one box of the hierarchical solver: the interpolation T, and the
// columns r of L. They take most of a field's memory, so they are kept in single precision where
// that errs by less than the couplings do.
//
// Rounding a column l with the pivot d changes the matrix by the machine epsilon times |l|²|d|.
// That is large only beside a pivot that was small by chance, so few columns need all their digits.
#pragma once

#include "meanwave/base/memory.hpp"
#include "meanwave/linalg/interpolative.hpp"
#include "meanwave/linalg/symmetric.hpp"

namespace meanwave {

/// Whether T is rounded to single precision, at this threshold for the couplings. That errs by
/// about 1e-7 of the couplings.
inline bool has_single_weights(double threshold) { return threshold >= 1e-5; }

class BoxFactors {
 public:
  BoxFactors() = default;
  /// `system` has eliminated the redundant unknowns. `take` gives storage of so many bytes.
  BoxFactors(const Interpolation& interpolation, const SymmetricSystem<double>& system,
             double threshold, const std::function<std::byte*(std::size_t)>& take);

  /// Takes right-hand sides on all the box's unknowns, a row each. Returns those on the skeleton,
  /// and leaves in `sides` what `back` needs.
  ComplexMatrix forward(ComplexMatrix& sides) const;
  /// From that and the solutions on the skeleton, those on all the box's unknowns.
  ComplexMatrix back(ComplexMatrix on_redundant, ComplexMatrix on_skeleton) const;

 private:
  struct Unpacked {
    RealMatrix weights;    ///< T, as (redundant, skeleton)
    ComplexMatrix factor;  ///< L in the rows r and then s, with D on the diagonal
  };
  Unpacked unpacked() const;

  std::vector<int> skeleton_, redundant_;
  std::vector<bool> is_single_;        ///< for each column of L, and then for T
  const std::byte* stored_ = nullptr;  ///< those columns from the diagonal down, and then T
};

}  // namespace meanwave
