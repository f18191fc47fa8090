// A direct solver for the Foldy-Lax system whose cost grows about as J^1.5: recursive
// skeletonisation (Martinsson and Rokhlin, 2005).
//
// The particles are halved into boxes. A box's couplings to everything outside have low rank: they
// are those to the unknowns nearby, and its field on a curve around it, which settles the field
// further off. An interpolative decomposition of these picks a skeleton, and elimination.hpp
// removes the rest. Siblings' skeletons then form the next box, up to the root.
//
// Each coupling counts by the importances of its two unknowns, so the weak high orders keep fewer
// digits, and most of them leave the skeleton.
//
// The decomposition is real. In a lossless host H = J + iY, and the part J is as smooth as the
// far field, so asking for Re and Im at once hardly raises the rank. That makes compression four
// times cheaper. A lossy host pays with larger skeletons.
//
// In a lattice the near unknowns include images, and the curve stands for all the others.
//
// The border B is carried along, so Bᵀ A⁻¹ B needs no factors. A box reads only the level below
// its own, so no result depends on the threads.
#pragma once

#include "meanwave/equations/equations.hpp"
#include "meanwave/solvers/hierarchical_factors.hpp"

namespace meanwave {

/// Smaller leaves hardly compress, and larger ones waste work.
inline constexpr double leaf_unknowns = 240;

struct HierarchicalOptions {
  double threshold;  ///< couplings are kept to this, where the matrix's diagonal has size 1
  int threads = 1;
  bool keeps_factors = false;
  bool allows_for_phase = true;  ///< whether it falls where particles add in phase
};

/// Seconds, and real operations in its products and factorisations.
struct Effort {
  double seconds = 0, operations = 0;

  void operator+=(const Effort& other) { seconds += other.seconds, operations += other.operations; }
};

/// Where the time went, summed over the threads.
struct Profiling {
  Effort entries, compression, elimination;
  int largest_box = 0;
};

struct HierarchicalSolution {
  ComplexMatrix form;                          ///< Bᵀ A⁻¹ B
  std::optional<HierarchicalFactors> factors;  ///< if they were to be kept
  /// For each side, an estimate of |A⁻¹ b|², by which errors in the couplings are multiplied.
  RealVector energies;
  Profiling profiling;
};

/// For the configuration that the equations have loaded.
HierarchicalSolution solve_hierarchically(const Equations& equations, const Border& border,
                                          const HierarchicalOptions& options);

}  // namespace meanwave
