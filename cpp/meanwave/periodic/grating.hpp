// A user's own rows of particles, which repeat along y: the exact waves that leave them, and their
// field, with the order chosen if none is given.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

/// Amplitudes are those of the field, and of the displacement in a solid. They refer to the origin.
struct GratingWaves {
  /// The Floquet waves that travel, by wave type and then by rising order m. In a lossy host there
  /// is just the order 0 of each type. In a solid, that is listed even if it does not travel.
  std::vector<Wave> types;
  std::vector<int> orders;
  RealVector powers;  ///< that each carries along x at unit amplitude, up to one factor
  /// As (leaving, incident), for waves that come from −x.
  ComplexMatrix reflected, transmitted;
  Truncation truncation;
};

/// The wave of this type falls at `angle`. If `all_orders_incident` is set, so does each of the
/// others.
GratingWaves grating_waves(const Cluster& grating, Wave type, double angle,
                           bool all_orders_incident, const ClusterOptions& options);

/// The total field minus the incident one. The source must be made of plane waves.
ClusterFieldValues grating_field(const Cluster& grating, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options);

}  // namespace meanwave
