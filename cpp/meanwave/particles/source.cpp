#include "meanwave/particles/source.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {

Harmonics Source::expansion(Complex k, Point centre, int top) const {
  Harmonics result(top);
  for (const auto& [angle, amplitude] : planes) {
    const double path = centre.x * std::cos(angle) + centre.y * std::sin(angle);
    const Wide at_centre = Wide::exp(imaginary_unit * k * path) * amplitude;
    for (int n = -top; n <= top; ++n)
      result[n] += at_centre * std::polar(1.0, n * (pi / 2 - angle));
  }
  for (const auto& [position, amplitude] : monopoles) {
    const Harmonics waves = outgoing_waves(k, centre - position, top);
    for (int n = -top; n <= top; ++n) result[n] += waves[-n] * (0.25 * imaginary_unit * amplitude);
  }
  if (!modes.empty()) {
    int highest = 0;
    for (const Mode& mode : modes) highest = std::max(highest, std::abs(mode.order));
    Harmonics about_origin(highest);
    for (const Mode& mode : modes) about_origin[mode.order] += mode.amplitude;
    add_translated(Translation::regular_to_regular, k, centre, about_origin, result);
  }
  return result;
}

Complex Source::value(Complex k, Point at) const {
  if (clearance(at) == 0) {
    fail("the field is infinite at (", at.x, ", ", at.y, "), where the point source is; move ",
         "that point, or ask for the scattered field");
  }
  const Complex result = expansion(k, at, 0)[0].value();
  if (!is_finite(result))
    fail("the incident field overflows at (", at.x, ", ", at.y, ") in this lossy host");
  return result;
}

ComplexVector Source::field(Complex k, std::span<const Point> points) const {
  ComplexVector values;
  for (const Point point : points) {
    if (values.size() % 1024 == 0) check_interrupt();
    values.push_back(value(k, point));
  }
  return values;
}

double Source::clearance(Point centre) const {
  double nearest = INFINITY;
  for (const Monopole& monopole : monopoles) {
    nearest = std::min(nearest, (monopole.position - centre).length());
  }
  return nearest;
}

}  // namespace meanwave
