#include "meanwave/shapes/outline.hpp"

#include <algorithm>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

constexpr double nodes_per_wavelength = 3, least_smooth_nodes = 40;
/// The sides share so many nodes at first, within these limits for each.
constexpr double polygon_nodes = 96, fewest_side_nodes = 5, most_side_nodes = 16;
/// A distance from a corner goes as this power of the parameter, once a side has nodes to spare.
constexpr double steepest_grading = 8, nodes_per_grading_power = 4;
/// Parts of an outline that are nearer than this share of its radius touch.
constexpr double touching_share = 1e-9;

double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }
int whole_groups(double nodes) {
  return Curve::node_group * int(std::ceil(std::min(nodes, 1e6) / Curve::node_group));
}

Place smooth_place(const ComplexVector& harmonics, double t) {
  const int top = length(harmonics) / 2;
  const Complex step = std::polar(1.0, t);
  Place place{0, harmonics[top], 0};
  Complex turn = step;
  for (int m = 1; m <= top; ++m, turn *= step) {
    const Complex up = harmonics[top + m] * turn, down = harmonics[top - m] * std::conj(turn);
    place.offset += up + down;
    place.velocity += Complex(0, m) * (up - down);
  }
  return place;
}

/// The share of a side that is passed at the share s of its nodes, and its derivative.
std::pair<double, double> graded(double s, double power) {
  const double x = 1 - 2 * s, cubic = 1 / power - 0.5;
  const double v = std::max((cubic * x * x - 1 / power) * x + 0.5, 1e-30),
               slope = 2 / power - 6 * cubic * x * x;
  const double ratio = std::pow(v / (1 - v), power), share = ratio / (1 + ratio);
  return {share, share * (1 - share) * power * slope / (v * (1 - v))};
}

Curve polygon_curve(const ComplexVector& vertices, double wavenumber, double fineness) {
  const int sides = length(vertices);
  const double least =
      fineness * std::clamp(polygon_nodes / sides, fewest_side_nodes, most_side_nodes);
  std::vector<int> starts{0};
  for (int side = 0; side < sides; ++side) {
    // Half of a side's nodes crowd at its ends.
    const double waves =
        wavenumber * std::abs(vertices[(side + 1) % sides] - vertices[side]) / (2 * pi);
    starts.push_back(starts.back() +
                     whole_groups(least + 2 * fineness * nodes_per_wavelength * waves));
  }
  const double power = std::clamp(least / nodes_per_grading_power, 2.0, steepest_grading),
               steps = starts.back() / (2 * pi);
  return {starts.back(), [=](double t) {
            const int side =
                std::min(int(std::ranges::upper_bound(starts, int(t * steps)) - starts.begin()),
                         sides) -
                1;
            const int count = starts[side + 1] - starts[side];
            const Complex from = vertices[side], to = vertices[(side + 1) % sides];
            const double s = (t * steps - starts[side]) / count;
            const auto [share, slope] = graded(std::min(s, 1 - s), power);
            const Complex velocity = (to - from) * slope * steps / double(count);
            return s < 0.5 ? Place{from, (to - from) * share, velocity}
                           : Place{to, (from - to) * share, velocity};
          }};
}

double distance_to_segment(Complex point, Complex from, Complex to) {
  const double share = std::clamp(dot(point - from, to - from) / std::norm(to - from), 0.0, 1.0);
  return std::abs(point - from - share * (to - from));
}

bool segments_cross(Complex a, Complex b, Complex c, Complex d, double slack) {
  const auto parts = [slack](Complex from, Complex to, Complex p, Complex q) {
    const double first = cross(to - from, p - from), second = cross(to - from, q - from);
    return first * second < 0 &&
           std::min(square(first), square(second)) > square(slack) * std::norm(to - from);
  };
  return parts(a, b, c, d) && parts(c, d, a, b);
}

}  // namespace

double Outline::area() const {
  double sum = 0;
  for (int i = 0; i < length(harmonics); ++i)
    sum += pi * (i - length(harmonics) / 2) * std::norm(harmonics[i]);
  for (int i = 0; i < length(vertices); ++i)
    sum += cross(vertices[i], vertices[(i + 1) % length(vertices)]) / 2;
  return sum;
}

ComplexVector Outline::polyline() const {
  if (harmonics.empty()) return vertices;
  ComplexVector points;
  const int count = 128 + 4 * (length(harmonics) - 1);
  for (int j = 0; j < count; ++j)
    points.push_back(smooth_place(harmonics, 2 * pi * j / count).offset);
  return points;
}

// Each peak of a smooth curve's |z| is found by bisection on the sign of its slope.
double Outline::radius() const {
  const ComplexVector points = polyline();
  double largest = 0;
  for (const Complex point : points) largest = std::max(largest, std::abs(point));
  const double step = 2 * pi / length(points);
  const auto rises = [&](double t) {
    const Place place = smooth_place(harmonics, t);
    return dot(place.offset, place.velocity) > 0;
  };
  for (int j = 0; !harmonics.empty() && j < length(points); ++j) {
    double t = j * step;
    if (std::abs(points[j]) < 0.9 * largest || !rises(t) || rises(t + step)) continue;
    for (double width = step / 2; width > 1e-9 * step; width /= 2)
      t += rises(t + width) ? width : 0;
    largest = std::max(largest, std::abs(smooth_place(harmonics, t).offset));
  }
  return largest;
}

Outline Outline::scaled(double factor) const {
  Outline result = *this;
  for (Complex& value : harmonics.empty() ? result.vertices : result.harmonics) value *= factor;
  return result;
}

void Outline::require_simple() const {
  const ComplexVector points = polyline();
  const int count = length(points);
  const double slack = touching_share * radius();
  for (int i = 0; i < count; ++i) {
    check_interrupt();
    const Complex from = points[i], to = points[(i + 1) % count];
    for (int j = 0; j < count; ++j) {
      if (j == i || j == (i + 1) % count) continue;
      if (distance_to_segment(points[j], from, to) <= slack ||
          segments_cross(from, to, points[j], points[(j + 1) % count], slack)) {
        fail("the outline crosses or touches itself between (", from.real(), ", ", from.imag(),
             ") and (", to.real(), ", ", to.imag(), "); list its points in order, once around");
      }
    }
  }
}

Curve::Curve(int count, std::function<Place(double)> at) : at(std::move(at)) {
  for (int j = 0; j < count; ++j) nodes.push_back(this->at(2 * pi * (j + 0.5) / count));
}

Curve discretise(const Outline& outline, double wavenumber, double fineness) {
  if (outline.harmonics.empty()) return polygon_curve(outline.vertices, wavenumber, fineness);
  const ComplexVector points = outline.polyline();
  double fastest = 0;  // |z′|
  for (int j = 1; j < length(points); ++j)
    fastest = std::max(fastest, std::abs(points[j] - points[j - 1]) * length(points) / (2 * pi));
  const double nodes =
      least_smooth_nodes + length(outline.harmonics) + nodes_per_wavelength * wavenumber * fastest;
  return {whole_groups(fineness * nodes),
          [harmonics = outline.harmonics](double t) { return smooth_place(harmonics, t); }};
}

// One tip is singular at Im t = 2 √(α/π) for the other, which a narrow slit must resolve.
Curve doubled_arc(double half_opening, double wavenumber, double fineness) {
  const double beta = pi - half_opening;
  const double nodes =
      least_smooth_nodes + nodes_per_wavelength * wavenumber * beta + 8 / std::sqrt(half_opening);
  return {whole_groups(fineness * nodes), [beta](double t) {
            const Complex z = std::polar(1.0, pi + beta * std::cos(t));
            return Place{0, z, Complex(0, -beta * std::sin(t)) * z};
          }};
}

}  // namespace meanwave
