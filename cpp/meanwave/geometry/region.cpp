#include "meanwave/geometry/region.hpp"

#include <algorithm>

#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

constexpr double most_pixels = 8e6, most_pixels_across = 1e5;
constexpr double no_pixel = 1e15;  // a squared distance beyond any on a grid

/// Replaces f(i) by the least (i − j)² + f(j), through the lower envelope of those parabolas
/// (Felzenszwalb and Huttenlocher, 2012).
void spread_squares(double* values, int count, int stride) {
  struct Parabola {
    int place;
    double value, from;
  };
  std::vector<Parabola> lowest;
  for (int i = 0; i < count; ++i) {
    const double value = values[Long(i) * stride];
    if (value >= no_pixel) continue;
    double from = -no_pixel;
    for (; !lowest.empty(); lowest.pop_back()) {
      const Parabola& last = lowest.back();
      from = (value - last.value) / (2 * (i - last.place)) + (i + last.place) / 2.0;
      if (from > last.from) break;
    }
    lowest.push_back({i, value, from});
  }
  for (int i = 0, k = 0; i < count && !lowest.empty(); ++i) {
    while (k + 1 < length(lowest) && lowest[k + 1].from < i) ++k;
    values[Long(i) * stride] = square(i - lowest[k].place) + lowest[k].value;
  }
}

}  // namespace

Bounds Bounds::of(const std::vector<Point>& points) {
  const auto x = std::ranges::minmax(points, {}, &Point::x);
  const auto y = std::ranges::minmax(points, {}, &Point::y);
  return {{x.min.x, y.min.y}, {x.max.x, y.max.y}};
}

PixelGrid::PixelGrid(Bounds bounds, double margin, double wanted) {
  const Point size = bounds.high - bounds.low - Point{-2 * margin, -2 * margin};
  pixel = std::max({wanted, std::sqrt(size.x * size.y / most_pixels),
                    std::max(size.x, size.y) / most_pixels_across});
  origin = bounds.low - Point{margin + 2 * pixel, margin + 2 * pixel};
  columns = int(size.x / pixel) + 5, rows = int(size.y / pixel) + 5;
}

Point PixelGrid::centre(int index) const {
  return {origin.x + pixel * (index % columns + 0.5), origin.y + pixel * (index / columns + 0.5)};
}

int PixelGrid::index(Point point) const {
  const double x = (point.x - origin.x) / pixel, y = (point.y - origin.y) / pixel;
  return x >= 0 && x < columns && y >= 0 && y < rows ? int(y) * columns + int(x) : -1;
}

// The outermost pixels are never inside, so that every region has a boundary on its grid.
Region::Region(const PixelGrid& grid, const std::function<bool(int)>& is_inside)
    : grid_(grid), inside_(grid.size()), runs_(grid.rows) {
  for (int row = 1; row + 1 < grid.rows; ++row) {
    for (int column = 1; column + 1 < grid.columns; ++column) {
      const int index = row * grid.columns + column;
      if (!(inside_[index] = is_inside(index))) continue;
      if (!inside_[index - 1]) runs_[row].emplace_back(column, column);
      ++runs_[row].back().second;
    }
  }
}

Region Region::of_points(const PixelGrid& grid, const std::vector<Point>& points) {
  std::vector<char> is_held(grid.size());
  for (const Point point : points) {
    if (const int index = grid.index(point); index >= 0) is_held[index] = true;
  }
  return {grid, [&](int index) { return is_held[index]; }};
}

// A pixel is inside if an odd number of edges cross its row on its left.
Region Region::of_polygon(const PixelGrid& grid, const std::vector<Point>& vertices) {
  std::vector<RealVector> crossings(grid.rows);
  for (int row = 0; row < grid.rows; ++row) {
    const double y = grid.centre(row * grid.columns).y;
    for (Point a = vertices.back(); const Point b : vertices) {
      if ((a.y < y) != (b.y < y))
        crossings[row].push_back(std::lerp(a.x, b.x, (y - a.y) / (b.y - a.y)));
      a = b;
    }
    std::ranges::sort(crossings[row]);
  }
  return {grid, [&](int index) {
            const RealVector& row = crossings[index / grid.columns];
            return (std::ranges::lower_bound(row, grid.centre(index).x) - row.begin()) % 2 == 1;
          }};
}

double Region::area() const { return overlap({}); }

double Region::overlap(Point shift) const {
  const double x = shift.x / grid_.pixel, y = shift.y / grid_.pixel;
  double pixels = 0;
  for (const int rise : {int(std::floor(y)), int(std::floor(y)) + 1}) {
    for (int row = std::max(-rise, 0); row < std::min(grid_.rows - rise, grid_.rows); ++row) {
      for (const auto& [from, to] : runs_[row]) {
        for (const auto& [start, stop] : runs_[row + rise]) {
          const double shared = std::min<double>(to + x, stop) - std::max<double>(from + x, start);
          pixels += std::max(shared, 0.0) * (1 - std::abs(y - rise));
        }
      }
    }
  }
  return pixels * square(grid_.pixel);
}

RealVector Region::distances_to(bool inside) const {
  check_interrupt();
  RealVector distances;
  for (const bool is_inside : inside_) distances.push_back(is_inside == inside ? 0 : no_pixel);
  for (int column = 0; column < grid_.columns; ++column)
    spread_squares(&distances[column], grid_.rows, grid_.columns);
  for (int row = 0; row < grid_.rows; ++row)
    spread_squares(&distances[row * grid_.columns], grid_.columns, 1);
  for (double& distance : distances) distance = grid_.pixel * std::sqrt(distance);
  return distances;
}

RealVector Region::depths() const { return distances_to(false); }

Region Region::grown(double distance) const {
  const RealVector distances = distances_to(true);
  return {grid_, [&](int index) { return distances[index] <= distance; }};
}

Region Region::shrunk(double distance) const {
  const RealVector distances = depths();
  return {grid_, [&](int index) { return distances[index] > distance; }};
}

}  // namespace meanwave
