// Where a cluster's field converges the slowest: on each particle, towards its closest neighbour.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

struct Spot {
  Point centre;
  double radius;
  double depth;   ///< μ, towards its closest neighbour or the source
  Point surface;  ///< the point that faces that neighbour
  double neighbour_distance = INFINITY, neighbour_radius = 0;
};

/// One for each particle.
std::vector<Spot> spots_of(const Cluster& cluster);
/// The surface points of the spots that converge the slowest.
std::vector<Point> slowest_points(std::vector<Spot> spots);
/// All of a few points. Of many, an even sample, and those beside the slowest spots.
std::vector<Point> points_to_watch(std::span<const Point> points, std::vector<Spot> spots);

/// A particle's radius over its distance from a source's nearest point. It is 0 for a plane wave.
inline double source_ratio(const Cluster& cluster, int particle, const Incident& source) {
  return cluster.particles[cluster.configuration.kinds[particle]].radius() /
         source.clearance(cluster.configuration.positions[particle]);
}

}  // namespace meanwave
