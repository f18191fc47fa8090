#include "meanwave/cluster/field_reader.hpp"

namespace meanwave {
namespace {

/// The total field vanishes on a soft surface, so it counts as at least this share of the
/// scattered one.
constexpr double least_total_share = 1e-3;
/// A change below this share of the scattered field is rounding.
constexpr double rounding_share = 3e-14;

}  // namespace

FieldReader::FieldReader(const Cluster& cluster, std::span<const Incident> sources,
                         std::span<const Point> points, Distances distances,
                         const ClusterOptions& options)
    : cluster_(cluster),
      sources_(sources),
      points_(points),
      options_(options),
      fields_(cluster, sources, points, distances, options, largest_distant_ratio) {
  std::vector<Spot> spots = spots_of(cluster);
  const bool is_round = are_round(cluster.particles);
  for (int j = 0; j < length(spots); ++j) {
    Spot& spot = spots[j];
    depth_ = std::min(depth_, spot.depth / 2);
    for (const Incident& source : sources) {
      const double ratio = source_ratio(cluster, j, source);
      if (!(ratio > largest_distant_ratio && ratio < 1)) continue;
      if (!is_round) depth_ = std::min(depth_, -std::log(ratio) / 2);
      spot.depth = std::min(spot.depth, -std::log(ratio));
    }
  }
  watched_ = points_to_watch(points, std::move(spots));
  const int types = cluster.host.wave_types();
  incident_.setZero(types * length(watched_), length(sources));
  for (int side = 0; options.judges_total_field && side < length(sources); ++side) {
    sources[side].require_carried_by(cluster.host);
    for (int p = 0; p < length(watched_); ++p) {
      if (!(sources[side].clearance(watched_[p]) > 0)) continue;
      const FieldValue value = sources[side].value(cluster.host, watched_[p]);
      for (int c = 0; c < types; ++c) incident_(types * p + c, side) = value[c];
    }
  }
}

void FieldReader::watch(FactoredCluster& solved) const {
  solved.solutions = fields_.solve(solved, solved.incident);
  solved.watched =
      fields_.at(watched_, solved.finest_scene(), solved.solutions, &solved.shortfalls);
}

// Dropping the high orders h changes the solution by −A⁻¹ S xₕ, where S is their Schur complement.
// They couple weakly, so S is nearly their own block, and no second factorisation is needed.
ComplexMatrix FieldReader::watch_below(const FactoredCluster& solved, int order) const {
  const Equations& equations = solved.system->equations();
  const int kept = equations.channels_up_to(order);
  const auto write = [&](int j, Eigen::Ref<ComplexMatrix> entries) {
    ComplexMatrix own = ComplexMatrix::Zero(entries.cols(), entries.cols());
    equations.add_own(j, own);
    const auto dropped = entries.cols() - kept;
    entries =
        own.rightCols(dropped).lazyProduct(solved.solutions[j].bottomRows(dropped)).transpose();
  };
  std::vector<ComplexMatrix> solutions =
      solved.system->solve({length(sources_), write}, options_.threads);
  for (int j = 0; j < length(solutions); ++j)
    solutions[j] = (solved.solutions[j] - solutions[j]).topRows(kept).eval();
  return fields_.at(watched_,
                    Scene(cluster_.host, cluster_.particles, order, solved.scene->distances),
                    solutions);
}

ComplexMatrix FieldReader::values(const FactoredCluster& solved) const {
  if (std::ranges::equal(points_, watched_)) return solved.watched;
  return fields_.at(points_, solved.finest_scene(), solved.solutions);
}

Eigen::RowVectorXd FieldReader::sizes_of(const ComplexMatrix& watched) const {
  return column_sizes(watched + incident_).cwiseMax(least_total_share * column_sizes(watched));
}

double FieldReader::scattered_share(const ComplexMatrix& watched) const {
  return std::min(largest_share(column_sizes(watched), sizes_of(watched)), 1.0);
}

double FieldReader::change(const ComplexMatrix& before, const ComplexMatrix& now) const {
  const Eigen::RowVectorXd changes = column_sizes(now - before);
  return largest_share(
      (changes.array() > rounding_share * column_sizes(now).array()).select(changes, 0),
      sizes_of(now));
}

double FieldReader::error_of_source_and_bodies(const FactoredCluster& solved) const {
  return largest_share(fields_.remainders(watched_) + solved.shortfalls, sizes_of(solved.watched));
}

}  // namespace meanwave
