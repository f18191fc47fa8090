#include "meanwave/particles/source.hpp"

#include "meanwave/particles/incident.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Vₙ at a complex offset (X, Y) is Jₙ(kρ) ((X + iY)/ρ)ⁿ, with ρ² = X² + Y².
void add_beam(const Source::Beam& beam, Complex k, Point centre, Harmonics& result) {
  const Complex ahead = imaginary_unit * beam.depth(k);
  const Complex x = centre.x - beam.focus.x - ahead * std::cos(beam.angle),
                y = centre.y - beam.focus.y - ahead * std::sin(beam.angle);
  const Complex rho = x * x + y * y == 0.0 ? 1e-9 / k : std::sqrt(x * x + y * y);
  const WideVector ladder = bessel_j(k * rho, result.top());
  Wide up = beam.factor(k), down = up;
  for (int n = 0; n <= result.top(); ++n) {
    result[-n] += ladder[n] * up;
    if (n > 0) result[n] += ladder[n] * down;
    up *= (x + imaginary_unit * y) / rho, down *= (imaginary_unit * y - x) / rho;
  }
}

}  // namespace

Wide Source::Beam::factor(Complex k) const {
  return Wide(amplitude) / bessel_j(imaginary_unit * k * depth(k), 0)[0];
}

std::vector<Source::Monopole> Source::all_monopoles(Complex k, std::optional<Point> target) const {
  std::vector<Monopole> all = monopoles;
  for (const Transducer& transducer : transducers) {
    transducer.face.for_each_node(std::abs(k), target, [&](Point node, double weight) {
      if (!target || (node - *target).length() > 0)
        all.push_back({node, weight * transducer.amplitude});
    });
  }
  return all;
}

Harmonics Source::expansion(Complex k, Point centre, int top) const {
  Harmonics result(top);
  for (const auto& [angle, amplitude] : planes) {
    const double path = centre.x * std::cos(angle) + centre.y * std::sin(angle);
    const Wide at_centre = Wide::exp(imaginary_unit * k * path) * amplitude;
    for (int n = -top; n <= top; ++n)
      result[n] += at_centre * std::polar(1.0, n * (pi / 2 - angle));
  }
  for (const auto& [position, amplitude] : all_monopoles(k, centre)) {
    const Harmonics waves = outgoing_waves(k, centre - position, top);
    for (int n = -top; n <= top; ++n) result[n] += waves[-n] * (0.25 * imaginary_unit * amplitude);
  }
  for (const Beam& beam : beams) add_beam(beam, k, centre, result);
  if (!modes.empty()) {
    int highest = 0;
    for (const Mode& mode : modes) highest = std::max(highest, std::abs(mode.order));
    Harmonics about_origin(highest);
    for (const Mode& mode : modes) about_origin[mode.order] += mode.amplitude;
    add_translated(Translation::regular_to_regular, k, centre, about_origin, result);
  }
  return result;
}

Complex Source::value(Complex k, Point at) const { return Incident{{*this}}.value({1, k}, at)[0]; }

ComplexVector Source::field(Complex k, std::span<const Point> points) const {
  return Incident{{*this}}.field({1, k}, points);
}

double Source::clearance(Point centre) const {
  double nearest = INFINITY;
  for (const Monopole& monopole : monopoles) {
    nearest = std::min(nearest, (monopole.position - centre).length());
  }
  for (const Transducer& transducer : transducers)
    nearest = std::min(nearest, transducer.face.distance(centre));
  return nearest;
}

}  // namespace meanwave
