#include "meanwave/packing/layout_statistics.hpp"

#include <algorithm>
#include <numeric>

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

/// `room` is the area of the window in which a pair with this offset, in this bin, would fit.
template <class Room>
RealVector pair_density(const Configuration& inside, Bins r, Room room) {
  RealVector pairs(r.count);
  inside.for_each_pair(r.to, [&](int i, int j, double distance) {
    const int bin = std::clamp(int((distance - r.from) / r.width()), 0, r.count - 1);
    const Point offset = inside.positions[i] - inside.positions[j];
    pairs[bin] += 1 / (room(offset, bin) * pi * r.centre(bin) * r.width());
  });
  return pairs;
}

/// Adds weight · exp(iq·along) for each bin of q.
void add_waves(double along, double weight, Bins q, ComplexVector& sums) {
  const Complex turn = std::polar(1.0, q.width() * along);
  Complex wave = weight * std::polar(1.0, q.centre(0) * along);
  for (Complex& sum : sums) sum += wave, wave *= turn;
}

/// `transform` gives the taper's transform along a direction, over that at q = 0. `reach` is the
/// window's largest radius, and `squared_taper` the integral of the taper's square.
template <class Transform>
RealVector periodogram(const std::vector<Point>& points, const RealVector& weights, double reach,
                       double squared_taper, Bins q, Transform transform) {
  RealVector power(q.count);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const int directions = int(std::clamp(q.to * reach / 2, fewest_directions, most_directions));
  for (int direction = 0; direction < directions; ++direction) {
    check_interrupt();
    const Complex unit = std::polar(1.0, pi * direction / directions);
    ComplexVector sums(q.count);
    for (int j = 0; j < length(points); ++j)
      add_waves(unit.real() * points[j].x + unit.imag() * points[j].y, weights[j], q, sums);
    const ComplexVector mean = transform(unit);
    for (int bin = 0; bin < q.count; ++bin)
      power[bin] += std::norm(sums[bin] - total * mean[bin]) / (directions * squared_taper);
  }
  return power;
}

/// A taper that is constant on each pixel of a region.
class PixelTaper {
 public:
  explicit PixelTaper(const Region& region) : grid_(region.grid()), values_(region.depths()) {
    const double deepest = std::ranges::max(values_);
    for (int index = 0; index < grid_.size(); ++index) {
      values_[index] = square(std::sin(pi / 2 * values_[index] / deepest));
      if (region.has(index)) pixels_.push_back(index);
      total_ += values_[index], squared += square(values_[index] * grid_.pixel);
    }
  }

  double at(Point point) const { return values_[grid_.index(point)]; }

  /// With the grid's corner as the origin. The pixels are first gathered onto a fine line.
  ComplexVector transform(Complex unit, Bins q) const {
    const double step = grid_.pixel / 8, span = grid_.pixel * std::hypot(grid_.columns, grid_.rows);
    RealVector line(int(2 * span / step) + 2);
    for (const int index : pixels_) {
      const Point p = grid_.centre(index) - grid_.origin;
      const double place = (unit.real() * p.x + unit.imag() * p.y + span) / step;
      const double share = place - int(place);
      line[int(place)] += (1 - share) * values_[index];
      line[int(place) + 1] += share * values_[index];
    }
    ComplexVector sums(q.count);
    for (int i = 0; i < length(line); ++i) {
      if (line[i] > 0) add_waves(i * step - span, line[i] / total_, q, sums);
    }
    const auto sinc = [](double x) { return std::abs(x) < 1e-8 ? 1 : std::sin(x) / x; };
    for (int bin = 0; bin < q.count; ++bin) {
      const double half = q.centre(bin) * grid_.pixel / 2;
      sums[bin] *= sinc(half * unit.real()) * sinc(half * unit.imag());
    }
    return sums;
  }

  double squared = 0;  ///< the integral of its square

 private:
  PixelGrid grid_;
  RealVector values_;
  std::vector<int> pixels_;
  double total_ = 0;
};

/// mean(sums)/mean(scale), and its standard error to first order in both.
void estimate_ratio(const std::vector<LayoutStatistics>& layouts,
                    RealVector LayoutStatistics::* sums, double LayoutStatistics::* scale,
                    RealVector& values, RealVector& errors) {
  const double count = length(layouts);
  double unit = 0;
  for (const LayoutStatistics& layout : layouts) unit += layout.*scale / count;
  if (unit == 0) fail("no two centres lie within the ellipse that the layout's bounds hold");
  for (int bin = 0; bin < length(layouts[0].*sums); ++bin) {
    double value = 0, squares = 0;
    for (const LayoutStatistics& layout : layouts) value += (layout.*sums)[bin] / (count * unit);
    for (const LayoutStatistics& layout : layouts)
      squares += square(((layout.*sums)[bin] - value * layout.*scale) / unit);
    values.push_back(value);
    if (count > 1) errors.push_back(std::sqrt(squares / (count * (count - 1))));
  }
}

double pairs_per_area_squared(int centres, double area) {
  return centres * (centres - 1.0) / square(area);
}

}  // namespace

MeasuredStructure mean_structure(const std::vector<LayoutStatistics>& layouts) {
  MeasuredStructure mean;
  for (const LayoutStatistics& layout : layouts) mean.density += layout.density / length(layouts);
  estimate_ratio(layouts, &LayoutStatistics::pairs, &LayoutStatistics::all_pairs, mean.g,
                 mean.g_error);
  estimate_ratio(layouts, &LayoutStatistics::power, &LayoutStatistics::density, mean.s,
                 mean.s_error);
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
  RealVector weights;
  for (const Point p : inside.positions)
    weights.push_back(std::pow(1 - square(p.x / axes.x) - square(p.y / axes.y), 3));
  const auto room = [&](Point offset, int) {
    return axes.x * axes.y * lens_area(1, 1, Point{offset.x / axes.x, offset.y / axes.y}.length());
  };
  const auto transform = [&](Complex unit) {
    const double axis = std::hypot(unit.real() * axes.x, unit.imag() * axes.y);
    ComplexVector values;
    for (int bin = 0; bin < q.count; ++bin) values.push_back(taper_transform(q.centre(bin) * axis));
    return values;
  };
  const double area = pi * axes.x * axes.y;
  return {inside.size() / area, pairs_per_area_squared(inside.size(), area),
          pair_density(inside, r, room),
          periodogram(inside.positions, weights, std::max(axes.x, axes.y), area / 7, q, transform)};
}

LayoutStatistics layout_statistics(const std::vector<Point>& positions, const Region& window,
                                   Bins r, Bins q) {
  const PixelGrid& grid = window.grid();
  const PixelTaper taper(window);
  Configuration inside;
  RealVector weights, rooms(r.count);
  for (const Point position : positions) {
    if (!window.contains(position)) continue;
    inside.add(position - grid.origin, 0);
    weights.push_back(taper.at(position));
  }
  constexpr int directions = 32;
  for (int bin = 0; bin < r.count; ++bin) {
    check_interrupt();
    for (int direction = 0; direction < directions; ++direction) {
      const Complex shift = std::polar(r.centre(bin), pi * (direction + 0.5) / directions);
      rooms[bin] += window.overlap({shift.real(), shift.imag()}) / directions;
    }
  }
  return {inside.size() / window.area(), pairs_per_area_squared(inside.size(), window.area()),
          pair_density(inside, r, [&](Point, int bin) { return rooms[bin]; }),
          periodogram(inside.positions, weights, grid.pixel * std::max(grid.columns, grid.rows) / 2,
                      taper.squared, q, [&](Complex unit) { return taper.transform(unit, q); })};
}

}  // namespace meanwave
