#include "meanwave/cluster/problem.hpp"

#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/cluster/field_needs.hpp"
#include "meanwave/cluster/field_reader.hpp"
#include "meanwave/cluster/order_ladder.hpp"
#include "meanwave/fields/source_border.hpp"

namespace meanwave {

namespace {

/// Orders are dropped from single particles only where they matter this much less than the
/// tolerance.
constexpr double dropping_margin = 1e-2;

/// Beside an error that no order removes, this share of it is not worth another solve.
constexpr double negligible_share = 0.3;

/// A field is solved with a border of this many modes, only to watch the convergence.
constexpr int watched_modes = 4;
/// The hierarchical solver checks its threshold on at most so many of the sources.
constexpr int checked_sources = 4;

/// A few of the sides, evenly spread. The border must outlive the result.
Border sample_of(const Border& border) {
  const int count = std::min(border.size, checked_sources);
  return {count, [&border, count](int j, Eigen::Ref<ComplexMatrix> entries) {
            ComplexMatrix all(border.size, entries.cols());
            border.write(j, all);
            for (int i = 0; i < count; ++i) entries.row(i) = all.row(Long(i) * border.size / count);
          }};
}

/// What a solve is judged by.
struct Reading {
  int order;
  /// Of the form. It keeps the cosines and sines apart, whose changes can cancel in Tₙₙ.
  ComplexVector diagonal;
  ComplexMatrix field;  ///< at the watched points, if there are any
};

SolveErrors changes_between(const Reading& before, const Reading& now, const FieldReader* reader) {
  double size = 0, change = 0;
  for (int i = 0; i < length(now.diagonal); ++i) {
    size = std::max(size, std::abs(now.diagonal[i]));
    change = std::max(change, std::abs(now.diagonal[i] - before.diagonal[i]));
  }
  return {size > 0 ? change / size : 0, reader ? reader->change(before.field, now.field) : 0};
}

}  // namespace

std::vector<ComplexMatrix> FactoredCluster::solve(const Border& sides, int threads) const {
  std::vector<ComplexMatrix> found = system->solve(sides, threads);
  if (contacts) contacts->extend(found);
  return found;
}

ClusterProblem::ClusterProblem(const Cluster& cluster, const ClusterOptions& options,
                               std::span<const Incident> sources, std::span<const Point> points)
    : cluster_(cluster), options_(options), sources_(sources) {
  if (!(options.tolerance > 0)) fail("tolerance must be positive, got ", options.tolerance);
  const RealVector radii = radii_of(cluster.particles);
  if (options.checks_overlap) cluster.configuration.require_no_overlap(radii);
  const double count = cluster.configuration.size(), extent = cluster.configuration.extent(radii);
  double farthest = 1.5 * extent;
  for (const Point point : points) farthest = std::max(farthest, point.length());
  for (const Incident& source : sources) {
    if (const double distance = source.clearance({}); distance < INFINITY)
      farthest = std::max(farthest, distance);
  }
  distances_ = {.largest = extent + farthest,
                .count = count * (count + length(points) + length(sources))};
}

SystemSize ClusterProblem::size_with(int modes) const {
  return {.count = double(cluster_.configuration.size()),
          .modes = modes,
          .kr = cluster_.host.largest_wavenumber() * cluster_.configuration.half_width(),
          .is_round = are_round(cluster_.particles),
          .wave_types = cluster_.host.wave_types()};
}

FactoredCluster ClusterProblem::factored(int order, int modes, double tolerance,
                                         std::optional<int> contact_order,
                                         double depth_share) const {
  const bool with_source = !sources_.empty();
  const Configuration& configuration = cluster_.configuration;
  const SystemSize size = size_with(modes);
  const bool pivots = options_.pivoting == Pivoting::always;
  const Fidelity fidelity = size.faster(order, tolerance, pivots ? Solver::dense : options_.solver);
  // The hierarchical solver makes a better forecast of its own.
  if (!fidelity.is_hierarchical()) size.require_room(fidelity);

  const auto scene_at = [&](int highest) {
    return std::make_unique<Scene>(cluster_.host, cluster_.particles, highest, distances_);
  };
  FactoredCluster result{scene_at(order)};
  std::unique_ptr<Equations> equations = result.scene->equations();
  if (contact_order) {
    result.fine_scene = scene_at(*contact_order);
    auto with_contacts = std::make_unique<ContactEquations>(
        std::move(equations), *result.fine_scene, dropping_margin * tolerance, depth_share);
    result.contacts = with_contacts.get(), equations = std::move(with_contacts);
  }
  if (with_source)
    result.incident = source_border(*result.scene, configuration, sources_, options_.threads);
  result.shortfalls.setZero(length(sources_));
  const Border checked = sample_of(result.incident);
  result.system = make_system(std::move(equations), fidelity, options_.pivoting);
  result.system->factor(
      configuration,
      {.modes = modes,
       .incident = with_source ? &checked : nullptr,
       .threads = options_.threads,
       .order_tolerance =
           with_source ? 0 : std::pow(dropping_margin * tolerance, 1 / depth_share)});
  result.truncation = {.order = order, .compression_error = result.system->error()};
  return result;
}

FactoredCluster ClusterProblem::converged(int modes, int least_order, double tolerance,
                                          const FieldReader* reader) const {
  OrderLadder ladder(cluster_, options_, size_with(modes), tolerance, least_order,
                     reader ? std::optional(reader->depth()) : std::nullopt);
  const auto read = [&](FactoredCluster& solved) {
    if (reader) reader->watch(solved);
    const int order = solved.truncation.order;
    return Reading{order, solved.system->form_diagonal(order), solved.watched};
  };
  const auto read_at = [&](int order, double accuracy, std::optional<int> contact_order) {
    FactoredCluster solved = factored(order, modes, accuracy, contact_order, ladder.depth_share());
    return read(solved);
  };
  int lower = ladder.below_first(), order = ladder.first();
  double accuracy = ladder.first_accuracy(order);
  std::optional<Reading> before;
  const auto solve_lower = [&] {
    before = read_at(lower, ladder.first_accuracy(lower), ladder.contact_order(lower));
  };
  if (ladder.contact_order(order)) solve_lower();  // first, so that one solve is held at a time
  std::optional<SolveErrors> of_contacts;
  std::optional<double> of_source;
  for (;;) {
    FactoredCluster result =
        factored(order, modes, accuracy, ladder.contact_order(order), ladder.depth_share());
    const Reading now = read(result);
    if (result.system->holds({order - 2})) {
      before = {order - 2, result.system->form_diagonal(order - 2),
                reader ? reader->watch_below(result, order - 2) : ComplexMatrix()};
    }
    if (reader && !keeps_factors_)
      result.contacts = nullptr, result.system.reset();  // the field needs its memory
    if (!before) solve_lower();
    SolveErrors reducible =
        ladder.errors(before->order, order, changes_between(*before, now, reader));

    // No order shows these two errors, and none removes them, so they are measured once.
    if (const auto coarser = ladder.coarser_contact_order(order); coarser && !of_contacts) {
      const Reading coarse =
          read_at(std::min(order, *coarser), accuracy, *coarser > order ? coarser : std::nullopt);
      of_contacts = ladder.contact_errors(*coarser, changes_between(coarse, now, reader));
    }
    if (reader && !of_source) of_source = reader->error_of_source_and_bodies(result);
    SolveErrors irreducible = of_contacts.value_or(SolveErrors{});
    irreducible.field += of_source.value_or(0);

    // A solver that was loosened on purpose adds to the order's error.
    if (accuracy > std::max(tolerance, options_.tolerance))
      reducible.t_matrix += std::exchange(result.truncation.compression_error, 0);
    result.errors = {reducible.t_matrix + irreducible.t_matrix,
                     reducible.field + irreducible.field};
    const double share = reader ? reader->scattered_share(now.field) : 1;
    result.truncation.error = std::max(share * result.errors.t_matrix, result.errors.field);
    if (reducible.t_matrix < negligible_share * irreducible.t_matrix) reducible.t_matrix = 0;
    if (reducible.field < negligible_share * irreducible.field) reducible.field = 0;
    if (ladder.stops_at(order, reducible)) return result;
    lower = std::exchange(order, ladder.next(order, reducible));
    accuracy = ladder.accuracy(order, lower, reducible.t_matrix), before = now;
  }
}

FactoredCluster ClusterProblem::converged_field(const FieldReader& reader,
                                                std::span<const Point> points) const {
  const auto [least_order, tolerance] = field_needs(cluster_, sources_, points, options_.tolerance);
  return converged(watched_modes, std::max(least_order, options_.least_order), tolerance, &reader);
}

}  // namespace meanwave
