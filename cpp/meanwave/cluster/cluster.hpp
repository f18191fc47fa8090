// Given particles at given places: the exact solution, with the order chosen if none is given.
#pragma once

#include <optional>

#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/field.hpp"
#include "meanwave/solvers/cost.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

struct Cluster {
  Medium host;
  std::vector<Particle> particles;
  Configuration configuration;
};

inline constexpr double cluster_tolerance = 1e-9;
/// The default tolerance is an aim. Where it would take long, an error up to this will do.
inline constexpr double tolerated_default_error = 1e-5;

struct ClusterOptions {
  std::optional<int> order;
  int threads = 1;
  Pivoting pivoting = Pivoting::when_needed;
  bool checks_overlap = true;  ///< false saves time, if the caller has checked already
  Solver solver = Solver::automatic;
  /// Of the hierarchical solver and of a chosen order, over the largest entry. Particles that
  /// nearly touch may not reach it.
  double tolerance = cluster_tolerance;
  int least_order = 0;  ///< where the order is chosen
  /// Whether the tolerance was asked for. That matters only if it has the default's value.
  bool is_tolerance_given = false;
  /// Whether the incident field will be added, so that a field's tolerance is over the total.
  bool judges_total_field = false;

  bool has_default_tolerance() const {
    return !is_tolerance_given && tolerance == cluster_tolerance;
  }
  /// A larger error calls for a warning.
  double tolerated_error() const {
    return has_default_tolerance() ? tolerated_default_error : 2 * tolerance;
  }
};

struct Truncation {
  int order = 0;
  double error = 0;              ///< relative; estimated only where the order was chosen
  double compression_error = 0;  ///< the hierarchical solver's own, estimated
  double rounding_error = 0;     ///< what a lossy host may leave in a grating's waves
};

struct ClusterTMatrix {
  ComplexMatrix values;  ///< in a solid host, with a block of rows and of columns for P and for S
  Truncation truncation;
  bool pivoted = false;
};

ClusterTMatrix cluster_t_matrix(const Cluster& cluster, int modes, const ClusterOptions& options);

struct ClusterFieldValues {
  ComplexVector values;
  Truncation truncation;
};

/// The total field minus the incident one. In a solid host it has u_x and u_y for each point in
/// turn.
ClusterFieldValues cluster_field(const Cluster& cluster, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options);
/// The same for a pressure wave alone.
inline ClusterFieldValues cluster_field(const Cluster& cluster, const Source& source,
                                        std::span<const Point> points,
                                        const ClusterOptions& options) {
  return cluster_field(cluster, Incident{{source}}, points, options);
}

struct ClusterFields {
  ComplexMatrix values;  ///< with a column for each source
  Truncation truncation;
};

/// The same for one or more sources, which share each factorisation.
ClusterFields cluster_fields(const Cluster& cluster, std::span<const Incident> sources,
                             std::span<const Point> points, const ClusterOptions& options);

/// The released name of Incident.
using SolidSource = Incident;

}  // namespace meanwave
