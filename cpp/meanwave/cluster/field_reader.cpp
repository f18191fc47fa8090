#include "meanwave/cluster/field_reader.hpp"

#include <ranges>

#include "meanwave/equations/orders.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// Up to this many points are all watched. Of more, half as many are sampled evenly.
constexpr int most_watched = 256;
/// So many particles each have four points of their own watched.
constexpr int watched_particles = most_watched / 8;
/// The total field vanishes on a soft surface, so it counts as at least this share of the
/// scattered one.
constexpr double least_total_share = 1e-3;
/// A change below this share of the scattered field is rounding.
constexpr double rounding_share = 3e-14;

/// Where a particle's field converges the slowest.
struct Spot {
  Point centre;
  double radius;
  double depth;   ///< μ, towards its closest neighbour or the source
  Point surface;  ///< the point that faces that neighbour
};

std::vector<Spot> spots_of(const Cluster& cluster) {
  const Configuration& configuration = cluster.configuration;
  const RealVector radii = radii_of(cluster.particles);
  std::vector<Spot> spots;
  if (configuration.size() == 0) return spots;
  const Neighbours neighbours(configuration, radii);
  for (int i = 0; i < configuration.size(); ++i) {
    const Point centre = configuration.positions[i];
    const double a = radii[configuration.kinds[i]];
    Spot& spot = spots.emplace_back(Spot{centre, a, INFINITY, centre});
    const auto is_far = [&](double distance, double b) { return distance > 3 * a + b; };
    neighbours.around(i, is_far, [&](int j, double distance) {
      const double depth = image_depth(distance, a, radii[configuration.kinds[j]]);
      if (depth >= spot.depth) return;
      const Complex offset = a * (configuration.positions[j] - centre).direction();
      spot.depth = depth, spot.surface = {centre.x + offset.real(), centre.y + offset.imag()};
    });
  }
  return spots;
}

std::vector<Point> points_to_watch(std::span<const Point> points, std::vector<Spot> spots) {
  if (length(points) <= most_watched) return {points.begin(), points.end()};
  std::vector<Point> watched;
  // Steps of the golden ratio spread evenly over a grid of any width.
  for (int i = 0; i < most_watched / 2; ++i)
    watched.push_back(points[int(std::fmod(i * std::numbers::phi, 1.0) * length(points))]);
  const auto add_two_closest = [&](const auto& distance) {
    std::pair<double, Point> first{INFINITY, points[0]}, second = first;
    for (const Point point : points) {
      if (const double own = distance(point); own < second.first) second = {own, point};
      if (second.first < first.first) std::swap(first, second);
    }
    watched.insert(watched.end(), {first.second, second.second});
  };
  std::ranges::stable_sort(spots, {}, &Spot::depth);
  for (const Spot& spot : spots | std::views::take(watched_particles)) {
    add_two_closest([&](Point point) { return (point - spot.surface).squared_length(); });
    add_two_closest([&](Point point) {
      return std::abs((point - spot.centre).squared_length() - square(spot.radius));
    });
  }
  return watched;
}

}  // namespace

FieldReader::FieldReader(const Cluster& cluster, const Incident& source,
                         std::span<const Point> points, Distances distances,
                         const ClusterOptions& options)
    : cluster_(cluster), source_(source), points_(points), options_(options) {
  std::vector<Spot> spots = spots_of(cluster);
  const bool is_round = are_round(cluster.particles);
  for (int j = 0; j < length(spots); ++j) {
    Spot& spot = spots[j];
    const double ratio = spot.radius / source.clearance(spot.centre);
    const bool is_beside = ratio > largest_distant_ratio && ratio < 1;
    if (is_beside && is_round) tails_.emplace_back(cluster, j, source, points, distances, options);
    if (is_beside && !is_round) depth_ = std::min(depth_, -std::log(ratio) / 2);
    depth_ = std::min(depth_, spot.depth / 2);
    if (is_beside) spot.depth = std::min(spot.depth, -std::log(ratio));
  }
  watched_ = points_to_watch(points, std::move(spots));
  if (!options.judges_total_field) return;
  source.require_carried_by(cluster.host);
  for (const Point point : watched_) {
    const FieldValue value =
        source.clearance(point) > 0 ? source.value(cluster.host, point) : FieldValue{};
    incident_.insert(incident_.end(), value.begin(), value.begin() + cluster.host.wave_types());
  }
}

ComplexVector FieldReader::field_at(std::span<const Point> points, const Scene& scene,
                                    std::span<const ComplexMatrix> solutions,
                                    double* shortfall) const {
  ComplexVector values = ClusterField(scene, cluster_.configuration, source_, solutions)
                             .scattered(points, options_.tolerance, options_.threads, shortfall);
  for (const SourceTail& tail : tails_) tail.add_field(scene.order, points, values);
  return values;
}

void FieldReader::watch(FactoredCluster& solved) const {
  solved.solutions = solved.system->solve(solved.incident, options_.threads);
  if (solved.contacts) solved.contacts->extend(solved.solutions);
  for (const SourceTail& tail : tails_) tail.extend(solved.solutions, solved.scene->order);
  solved.watched = field_at(watched_, solved.finest_scene(), solved.solutions, &solved.shortfall);
}

// Dropping the high orders h changes the solution by −A⁻¹ S xₕ, where S is their Schur complement.
// They couple weakly, so S is nearly their own block, and no second factorisation is needed.
ComplexVector FieldReader::watch_below(const FactoredCluster& solved, int order) const {
  const Equations& equations = solved.system->equations();
  const int kept = equations.channels_up_to(order);
  const auto write = [&](int j, Eigen::Ref<ComplexMatrix> entries) {
    ComplexMatrix own = ComplexMatrix::Zero(entries.cols(), entries.cols());
    equations.add_own(j, own);
    const auto dropped = entries.cols() - kept;
    entries =
        own.rightCols(dropped).lazyProduct(solved.solutions[j].bottomRows(dropped)).transpose();
  };
  std::vector<ComplexMatrix> solutions = solved.system->solve({1, write}, options_.threads);
  for (int j = 0; j < length(solutions); ++j)
    solutions[j] = (solved.solutions[j] - solutions[j]).topRows(kept).eval();
  return field_at(watched_,
                  Scene(cluster_.host, cluster_.particles, order, solved.scene->distances),
                  solutions);
}

ComplexVector FieldReader::values(const FactoredCluster& solved) const {
  if (length(points_) <= most_watched) return solved.watched;
  return field_at(points_, solved.finest_scene(), solved.solutions);
}

double FieldReader::size_of(const ComplexVector& watched) const {
  ComplexVector total = watched;
  for (int i = 0; i < length(incident_); ++i) total[i] += incident_[i];
  return std::max(largest_of(total), least_total_share * largest_of(watched));
}

double FieldReader::scattered_share(const ComplexVector& watched) const {
  const double size = size_of(watched);
  return size > 0 ? std::min(largest_of(watched) / size, 1.0) : 0;
}

double FieldReader::change(const ComplexVector& before, const ComplexVector& now) const {
  ComplexVector difference = now;
  for (int i = 0; i < length(now); ++i) difference[i] -= before[i];
  const double size = size_of(now), change = largest_of(difference);
  return size > 0 && change > rounding_share * largest_of(now) ? change / size : 0;
}

double FieldReader::error_of_source_and_bodies(const FactoredCluster& solved) const {
  double error = solved.shortfall;
  for (const SourceTail& tail : tails_) error += tail.remainder(watched_);
  const double size = size_of(solved.watched);
  return size > 0 ? error / size : 0;
}

}  // namespace meanwave
