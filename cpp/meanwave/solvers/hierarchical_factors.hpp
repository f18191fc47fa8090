// The factors that skeletonisation.hpp leaves, and substitution with them.
//
// Right-hand sides go up the tree of boxes. Each box eliminates its redundant unknowns, and hands
// the skeleton's part to its parent. The root is solved whole, and solutions come down again.
#pragma once

#include "meanwave/solvers/box_factors.hpp"

namespace meanwave {

struct HierarchicalFactors {
  /// The level l holds the boxes 2ˡ − 1 to 2ˡ⁺¹ − 2. The root's entry is not used.
  std::vector<BoxFactors> boxes;
  Arena storage;                         ///< of the boxes
  std::vector<std::vector<int>> leaves;  ///< the particles of each box in the last level
  SymmetricSystem<double> root;

  double bytes() const { return root.bytes() + storage.bytes(); }
  /// As System::substitute. No result depends on `threads`.
  void solve(std::vector<ComplexMatrix>& sides, int threads) const;
};

}  // namespace meanwave
