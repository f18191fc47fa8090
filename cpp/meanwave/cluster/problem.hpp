// A cluster's Foldy-Lax system, factored at a given order or at one that has converged.
#pragma once

#include "meanwave/cluster/pair_returns.hpp"
#include "meanwave/cluster/spots.hpp"
#include "meanwave/equations/contacts.hpp"

namespace meanwave {

class FieldReader;

/// A point is distant from a particle if the radius is below this share of its distance.
inline constexpr double largest_distant_ratio = 0.2;

struct FactoredCluster {
  std::unique_ptr<Scene> scene;
  std::unique_ptr<Scene> fine_scene = {};  ///< at the order to which contacts are solved
  Border incident = {};                    ///< the sources, if there are any
  std::unique_ptr<System> system = {};
  const ContactEquations* contacts = nullptr;  ///< the system's equations, if they have contacts
  Truncation truncation = {};
  std::vector<ComplexMatrix> solutions = {};  ///< for the sources, once they have been solved for
  ComplexMatrix watched = {};                 ///< the field that a FieldReader read from them
  Eigen::RowVectorXd shortfalls = {};         ///< the error that bodies report in each
  SolveErrors errors = {};                    ///< at a chosen order

  /// For each particle, a column for each side. A particle with contacts has more orders.
  std::vector<ComplexMatrix> solve(const Border& sides, int threads) const;
  const Scene& finest_scene() const { return fine_scene ? *fine_scene : *scene; }
};

class ClusterProblem {
 public:
  /// There may be no `sources`. `points` are where their fields will be read. The first three
  /// arguments must outlive this.
  ClusterProblem(const Cluster& cluster, const ClusterOptions& options,
                 std::span<const Incident> sources, std::span<const Point> points);

  /// Makes every result hold its system, with tables that suit these distances.
  void keep_factors(Distances distances) { keeps_factors_ = true, distances_ = distances; }

  /// `tolerance` is the solver's. If `contact_order` is given, close pairs are solved to it.
  /// For `depth_share`, see OrderLadder.
  FactoredCluster factored(int order, int modes, double tolerance,
                           std::optional<int> contact_order = {}, double depth_share = 1) const;
  FactoredCluster at_given_order(int modes) const {
    return factored(options_.order.value(), modes, options_.tolerance);
  }
  /// Raises the order from `least_order` until the T-matrix is within `tolerance`. If a reader is
  /// given, its field must also be within the options' tolerance. The result then holds the
  /// solutions, and no system unless the factors are kept.
  FactoredCluster converged(int modes, int least_order, double tolerance,
                            const FieldReader* reader = nullptr) const;
  /// The same, as strictly as the reader's field at these points calls for.
  FactoredCluster converged_field(const FieldReader& reader, std::span<const Point> points) const;

  SystemSize size_with(int modes) const;
  Distances distances() const { return distances_; }

 private:
  const Cluster& cluster_;
  const ClusterOptions& options_;
  std::span<const Incident> sources_;
  bool keeps_factors_ = false;
  Distances distances_;
};

}  // namespace meanwave
