// How much each order of a particle matters to a smaller neighbour.
//
// The neighbour's order m sends out a wave, and the particle's order n returns a share |Aₙₘ|² of
// it, where A is the balanced Foldy-Lax matrix. At a distance d from a particle of radius a, that
// falls only as (a/d)²ⁿ. It may rise first, and it peaks where the particle resonates. So two low
// orders can agree while most of the return is still to come. With the tail t(n) = Σ_{l>n} |Aₗₘ|²,
// a change Δ from the order `lower` to the order `upper` leaves the error
//
//   Δ t(upper)/(t(lower) − t(upper)).
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

/// Errors, or changes between two solves, each over the largest value.
struct SolveErrors {
  double t_matrix = 0;
  double field = 0;  ///< zero if no field is wanted
};

class PairReturns {
 public:
  /// Only round particles are looked at.
  explicit PairReturns(const Cluster& cluster);

  /// The largest such errors of any pair, or zero if no particle has so close a neighbour.
  SolveErrors errors(int lower, int upper, SolveErrors changes) const;

 private:
  /// t(n), for each pair and each m. A field is not stationary, so it sums |Aₗₘ| and not its
  /// square.
  std::vector<RealVector> t_matrix_tails_, field_tails_;
  int count_;  ///< of particles
};

}  // namespace meanwave
