#include "meanwave/cluster/spots.hpp"

#include <ranges>

#include "meanwave/equations/orders.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// Up to this many points are all watched. Of more, half as many are sampled evenly.
constexpr int most_watched = 256;
/// So many particles each have four points of their own watched.
constexpr int watched_particles = most_watched / 8;

}  // namespace

std::vector<Spot> spots_of(const Cluster& cluster) {
  const Configuration& configuration = cluster.configuration;
  const RealVector radii = radii_of(cluster.particles);
  std::vector<Spot> spots;
  if (configuration.size() == 0) return spots;
  const Neighbours neighbours(configuration, radii);
  for (int i = 0; i < configuration.size(); ++i) {
    const Point centre = configuration.positions[i];
    const double a = radii[configuration.kinds[i]];
    Spot& spot = spots.emplace_back(Spot{centre, a, INFINITY, {centre.x + a, centre.y}});
    const auto is_far = [&](double distance, double b) { return distance > 3 * a + b; };
    neighbours.around(i, is_far, [&](int j, double distance) {
      const double depth = image_depth(distance, a, radii[configuration.kinds[j]]);
      if (depth >= spot.depth) return;
      spot.neighbour_distance = distance, spot.neighbour_radius = radii[configuration.kinds[j]];
      const Complex offset = a * (configuration.positions[j] - centre).direction();
      spot.depth = depth, spot.surface = {centre.x + offset.real(), centre.y + offset.imag()};
    });
  }
  return spots;
}

std::vector<Point> slowest_points(std::vector<Spot> spots) {
  std::ranges::stable_sort(spots, {}, &Spot::depth);
  std::vector<Point> points;
  for (const Spot& spot : spots | std::views::take(2 * watched_particles))
    points.push_back(spot.surface);
  return points;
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

}  // namespace meanwave
