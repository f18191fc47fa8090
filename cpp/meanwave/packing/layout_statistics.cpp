#include "meanwave/packing/layout_statistics.hpp"

#include <algorithm>

#include "meanwave/base/errors.hpp"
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

/// mean(sums)/mean(densities)^power, and its standard error to first order in both.
void estimate_ratio(const std::vector<LayoutStatistics>& layouts,
                    RealVector LayoutStatistics::* sums, double density, int power,
                    RealVector& values, RealVector& errors) {
  const double count = length(layouts), unit = std::pow(density, power);
  for (int bin = 0; bin < length(layouts[0].*sums); ++bin) {
    double value = 0, squares = 0;
    for (const LayoutStatistics& layout : layouts) value += (layout.*sums)[bin] / (count * unit);
    for (const LayoutStatistics& layout : layouts)
      squares +=
          square((layout.*sums)[bin] / unit - value * (1 + power * (layout.density / density - 1)));
    values.push_back(value);
    if (count > 1) errors.push_back(std::sqrt(squares / (count * (count - 1))));
  }
}

}  // namespace

MeasuredStructure mean_structure(const std::vector<LayoutStatistics>& layouts) {
  MeasuredStructure mean;
  for (const LayoutStatistics& layout : layouts) mean.density += layout.density / length(layouts);
  if (mean.density == 0) fail("no centre lies within the ellipse that the layout's bounds hold");
  estimate_ratio(layouts, &LayoutStatistics::pairs, mean.density, 2, mean.g, mean.g_error);
  estimate_ratio(layouts, &LayoutStatistics::power, mean.density, 1, mean.s, mean.s_error);
  return mean;
}

RealVector binned_correlation(const Microstructure& structure, Bins r) {
  constexpr int points = 32;
  const Bins fine{r.from, r.to, r.count * points};
  RealVector g(r.count);
  double total = 0;
  for (int s = 0; s < structure.species(); ++s) {
    for (int t = 0; t < structure.species(); ++t) {
      const PairCorrelation& pair = structure.pair(s, t);
      const double share = structure.density(s) * structure.density(t);
      total += share;
      for (int i = 0; i < fine.count; ++i) {
        const double distance = fine.centre(i), weight = distance / (points * r.centre(i / points));
        if (distance >= pair.contact())
          g[i / points] += share * weight * (1 + pair.excess(distance));
      }
    }
  }
  for (double& value : g) value /= total;
  return g;
}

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
