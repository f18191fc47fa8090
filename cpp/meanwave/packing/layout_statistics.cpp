#include "meanwave/packing/layout_statistics.hpp"

#include <algorithm>

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave {
namespace {

/// About one direction for each speckle on the largest ring, within these limits.
constexpr double fewest_directions = 8, most_directions = 128;

/// The taper's transform over that at 0, for q times the semi-axis.
double taper_transform(double x) {
  double j[5];
  bessel_j(x, 4, j);
  return 384 * j[4] / std::pow(x, 4);
}

RealVector pair_density(const Configuration& inside, Point axes, Bins r) {
  RealVector pairs(r.count);
  inside.for_each_pair(r.to, [&](int i, int j, double distance) {
    const int bin = std::clamp(int((distance - r.from) / r.width()), 0, r.count - 1);
    const Point offset = inside.positions[i] - inside.positions[j];
    const double scaled = Point{offset.x / axes.x, offset.y / axes.y}.length();
    pairs[bin] += 1 / (axes.x * axes.y * lens_area(1, 1, scaled) * pi * r.centre(bin) * r.width());
  });
  return pairs;
}

RealVector periodogram(const std::vector<Point>& points, Point axes, Bins q) {
  RealVector weights, power(q.count);
  double total = 0;
  for (const Point p : points)
    total += weights.emplace_back(std::pow(1 - square(p.x / axes.x) - square(p.y / axes.y), 3));
  const int directions =
      int(std::clamp(q.to * std::max(axes.x, axes.y) / 2, fewest_directions, most_directions));
  const double squared_taper = pi * axes.x * axes.y / 7;  // its integral
  for (int direction = 0; direction < directions; ++direction) {
    check_interrupt();
    const Complex unit = std::polar(1.0, pi * direction / directions);
    ComplexVector sums(q.count);
    for (int j = 0; j < length(points); ++j) {
      const double along = unit.real() * points[j].x + unit.imag() * points[j].y;
      const Complex turn = std::polar(1.0, q.width() * along);
      Complex wave = std::polar(weights[j], q.centre(0) * along);
      for (Complex& sum : sums) sum += wave, wave *= turn;
    }
    const double axis = std::hypot(unit.real() * axes.x, unit.imag() * axes.y);
    for (int bin = 0; bin < q.count; ++bin) {
      power[bin] += std::norm(sums[bin] - total * taper_transform(q.centre(bin) * axis)) /
                    (directions * squared_taper);
    }
  }
  return power;
}

}  // namespace

LayoutStatistics layout_statistics(const std::vector<Point>& positions, Ellipse window, Bins r,
                                   Bins q) {
  const Point axes = window.semi_axes;
  Configuration inside;
  for (const Point position : positions) {
    const Point p = position - window.centre;
    if (square(p.x / axes.x) + square(p.y / axes.y) < 1) inside.add(p, 0);
  }
  return {inside.size() / (pi * axes.x * axes.y), pair_density(inside, axes, r),
          periodogram(inside.positions, axes, q)};
}

}  // namespace meanwave
