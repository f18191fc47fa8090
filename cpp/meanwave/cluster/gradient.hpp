// The derivatives of F = Re Σ conj(weight) · field with respect to every position and radius.
//
// The matrix is symmetric, so the adjoint problem is the same system with the points as sources.
// Let ρ and ρ′ be the waves that fall on one particle in the two problems, and R its response. A
// change of that particle alone then gives dF = Re ρ′ᵀ dR ρ. For a move by δ this is
//
//   dF = −Re (ρ′ᵀ δ·∇z + ρᵀ δ·∇z′),
//
// where z and z′ are its outgoing waves. A derivative of a wave of order n has the orders n ± 1, so
// ρ is needed to one more order than was solved. All are in the unit basis of response.hpp.
#pragma once

#include "meanwave/cluster/solved_cluster.hpp"

namespace meanwave {

struct Gradient {
  RealMatrix values;  ///< as (particle, [x, y, radius]), with three such columns for each source
  Truncation truncation;
};

/// `weights` has a row for each component of each point in turn, and a column for each source. All
/// the lengths of a particle grow with its radius. One that is known only by its T-matrix gets 0.
Gradient field_gradient(const SolvedCluster& solved, std::span<const Incident> sources,
                        std::span<const Point> points, const ComplexMatrix& weights, int threads);

}  // namespace meanwave
