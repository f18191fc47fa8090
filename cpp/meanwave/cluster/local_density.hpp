// The local density of states: the power that a point source gives off, over that in the empty
// host. In a solid the source is a force, averaged over its directions.
//
// It is Im G(r, r) over the host's own, for the Green's function G. Without loss all that power is
// radiated. By reciprocity it is then Σₘ |uₘ(r)|², where uₘ is the field under the regular mode m.
// Only the modes that reach the cluster need a solve, however many points there are, and the sum
// holds inside the particles too. With loss, each point is solved for as a source.
#pragma once

#include "meanwave/cluster/solved_cluster.hpp"

namespace meanwave {

struct LocalDensity {
  RealVector values;
  Truncation truncation;
  int unknown_points = 0;  ///< inside particles of a lossy cluster, where it is set to 0
};

/// `noise` is the relative error of any T-matrix that is not that of layers.
LocalDensity local_density(const SolvedCluster& solved, std::span<const Point> points, double noise,
                           int threads);

}  // namespace meanwave
