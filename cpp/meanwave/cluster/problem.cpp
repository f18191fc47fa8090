#include "meanwave/cluster/problem.hpp"

#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/cluster/order_ladder.hpp"

namespace meanwave {

namespace {

/// Orders are dropped from single particles only where they matter this much less than the
/// tolerance.
constexpr double dropping_margin = 1e-2;

/// T₀₀ … T_MM of each wave type, at an order that the system holds.
Eigen::VectorXcd diagonal_at(System& system, int order) {
  Eigen::VectorXcd diagonal;
  read_diagonal(system.form_diagonal(order), diagonal, system.equations().setting().wave_types);
  return diagonal;
}

}  // namespace

ClusterProblem::ClusterProblem(const Cluster& cluster, const ClusterOptions& options,
                               const Incident* source, std::span<const Point> points)
    : cluster_(cluster), options_(options), source_(source) {
  if (!(options.tolerance > 0)) fail("tolerance must be positive, got ", options.tolerance);
  const RealVector radii = radii_of(cluster.particles);
  if (options.checks_overlap) cluster.configuration.require_no_overlap(radii);
  const double count = cluster.configuration.size(), extent = cluster.configuration.extent(radii);
  double farthest = 1.5 * extent;
  for (const Point point : points) farthest = std::max(farthest, point.length());
  distances_ = {.largest = extent + farthest, .count = count * (count + length(points))};
}

SystemSize ClusterProblem::size_with(int modes) const {
  return {.count = double(cluster_.configuration.size()),
          .modes = modes,
          .kr = cluster_.host.largest_wavenumber() * cluster_.configuration.half_width(),
          .is_round = are_round(cluster_.particles),
          .wave_types = cluster_.host.wave_types()};
}

FactoredCluster ClusterProblem::factored(int order, int modes, double tolerance,
                                         std::optional<int> contact_order, bool with_source) const {
  with_source &= source_ != nullptr;
  const Configuration& configuration = cluster_.configuration;
  const SystemSize size = size_with(modes);
  const bool pivots = options_.pivoting == Pivoting::always;
  const Fidelity fidelity = size.faster(order, tolerance, pivots ? Solver::dense : options_.solver);
  size.require_room(fidelity, /*with_solutions=*/with_source);

  const auto scene_at = [&](int highest) {
    return std::make_unique<Scene>(cluster_.host, cluster_.particles, highest, distances_);
  };
  FactoredCluster result{scene_at(order)};
  std::unique_ptr<Equations> equations = result.scene->equations();
  if (contact_order) {
    result.fine_scene = scene_at(*contact_order);
    auto with_contacts = std::make_unique<ContactEquations>(
        std::move(equations), *result.fine_scene, dropping_margin * tolerance);
    result.contacts = with_contacts.get(), equations = std::move(with_contacts);
  }
  if (with_source) result.incident = source_border(*result.scene, configuration, *source_);
  result.system = make_system(std::move(equations), fidelity, options_.pivoting);
  result.system->factor(configuration,
                        {.modes = modes,
                         .incident = with_source ? &result.incident : nullptr,
                         .threads = options_.threads,
                         .order_tolerance = with_source ? 0 : dropping_margin * tolerance});
  result.truncation = {.order = order, .compression_error = result.system->error()};
  return result;
}

FactoredCluster ClusterProblem::converged(int modes, int least_order, double tolerance) const {
  const OrderLadder ladder(cluster_, options_, size_with(modes), tolerance, least_order,
                           /*with_solutions=*/source_ != nullptr);
  int lower = ladder.below_first(), order = ladder.first();
  double accuracy = ladder.first_accuracy(order);
  Eigen::VectorXcd before;
  const auto solve_lower = [&] {
    // It needs no field, so it keeps no factors beside those of the higher order.
    const FactoredCluster coarse = factored(lower, modes, ladder.first_accuracy(lower),
                                            ladder.contact_order(lower), /*with_source=*/false);
    before = diagonal_at(*coarse.system, lower);
  };
  if (ladder.contact_order(order)) solve_lower();  // first, so that one solve is held at a time
  for (;;) {
    FactoredCluster result = factored(order, modes, accuracy, ladder.contact_order(order));
    if (result.system->holds({order - 2})) {
      before = diagonal_at(*result.system, order - 2);
    } else if (before.size() == 0) {
      solve_lower();
    }
    const Eigen::VectorXcd now = diagonal_at(*result.system, order);
    const double size = now.cwiseAbs().maxCoeff();
    const double change = size > 0 ? (now - before).cwiseAbs().maxCoeff() / size : 0;
    double& error = result.truncation.error = ladder.error(lower, order, change);
    // A solver that was loosened on purpose adds to the order's error.
    if (accuracy > std::max(tolerance, options_.tolerance))
      error += std::exchange(result.truncation.compression_error, 0);
    if (ladder.accepts(error) || order == ladder.highest()) return result;
    lower = std::exchange(order, ladder.next(order, error));
    accuracy = ladder.accuracy(order, lower, error), before = now;
  }
}

}  // namespace meanwave
