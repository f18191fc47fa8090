#include "meanwave/particles/incident.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {

FieldValue central_value(const Medium& host, const Potentials& regular) {
  if (!host.is_solid()) return {regular[pressure_wave][0].value()};
  const auto gradient = [&](Wave wave) -> FieldValue {
    const Complex half = 0.5 * host.wavenumber_of(wave);
    const Wide up = regular[wave][1], down = regular[wave][-1];
    return {half * (up - down).value(), imaginary_unit * half * (up + down).value()};
  };
  const FieldValue p = gradient(pressure_wave), s = gradient(shear_wave);
  return {p[0] + s[1], p[1] - s[0]};
}

void Incident::require_carried_by(const Medium& host) const {
  if (!host.is_solid() && !(waves[shear_wave].is_empty() && forces.empty()))
    fail("shear waves and forces need a solid host");
}

Complex field_per_potential(const Medium& host, Wave wave) {
  return host.is_solid() ? alternating(wave) * imaginary_unit * host.wavenumber_of(wave) : 1;
}

Incident Incident::by_displacement(const Medium& host) const {
  Incident scaled = *this;
  for (const Wave wave : host.waves()) {
    const Complex factor = 1.0 / field_per_potential(host, wave);
    for (Source::Plane& plane : scaled.waves[wave].planes) plane.amplitude *= factor;
    for (Source::Beam& beam : scaled.waves[wave].beams) beam.amplitude *= factor;
  }
  return scaled;
}

// A force F sends P = c k_P H₁ F·r̂ and S = c k_S H₁ (F × r̂)·ẑ, with c = i/4μk_S².
Potentials Incident::expansion(const Medium& host, Point centre, int top) const {
  require_carried_by(host);
  Potentials result;
  for (const Wave wave : host.waves()) {
    const Complex k = host.wavenumber_of(wave);
    result.push_back(waves[wave].expansion(k, centre, top));
    for (const auto& [position, force] : forces) {
      const Complex factor =
          imaginary_unit * k / (8.0 * host.shear_wavenumber * host.shear_wavenumber);
      const Complex cosine = wave == pressure_wave ? force[0] : -force[1];
      const Complex sine = wave == pressure_wave ? force[1] : force[0];
      Harmonics dipole(1);
      dipole[1] = factor * (cosine - imaginary_unit * sine);
      dipole[-1] = -factor * (cosine + imaginary_unit * sine);
      add_translated(Translation::outgoing_to_regular, k, centre - position, dipole, result[wave]);
    }
  }
  return result;
}

FieldValue Incident::value(const Medium& host, Point at) const {
  require_carried_by(host);
  const auto is_here = [&](const auto& source) { return (source.position - at).length() == 0; };
  Potentials regular;
  for (const Wave wave : host.waves()) {
    if (std::ranges::any_of(waves[wave].monopoles, is_here) ||
        std::ranges::any_of(forces, is_here)) {
      fail("the field is infinite at (", at.x, ", ", at.y, "), where the point source is; move ",
           "that point, or ask for the scattered field");
    }
    regular.push_back(waves[wave].expansion(host.wavenumber_of(wave), at, central_order(host)));
  }
  FieldValue u = central_value(host, regular);
  // Green's tensor, in a form that keeps its digits at long waves.
  for (const auto& [position, force] : forces) {
    const Point offset = at - position;
    const Complex p = host.wavenumber * offset.length(),
                  s = host.shear_wavenumber * offset.length();
    const TwinLadders h = outgoing_twins(p, s, 2);
    const Complex even =
        0.125 * imaginary_unit * (h.pressure[0] * (p * p / (s * s)) + h.shear[0]).value();
    const Complex turning = -imaginary_unit * h.difference[2].value() / (s * s);
    const Complex twice = offset.direction() * offset.direction();
    u[0] += even * force[0] + turning * (twice.real() * force[0] + twice.imag() * force[1]);
    u[1] += even * force[1] + turning * (twice.imag() * force[0] - twice.real() * force[1]);
  }
  if (!is_finite(u[0] + u[1]))
    fail("the incident field overflows at (", at.x, ", ", at.y, ") in this lossy host");
  return u;
}

ComplexVector Incident::field(const Medium& host, std::span<const Point> points) const {
  ComplexVector values;
  for (const Point point : points) {
    if (values.size() % 1024 == 0) check_interrupt();
    const FieldValue own = value(host, point);
    values.insert(values.end(), own.begin(), own.begin() + host.wave_types());
  }
  return values;
}

double Incident::clearance(Point centre) const {
  double nearest = std::min(waves[0].clearance(centre), waves[1].clearance(centre));
  for (const Force& force : forces) nearest = std::min(nearest, (force.position - centre).length());
  return nearest;
}

// By Graf's theorem, the outgoing coefficient n + j gives the regular one of order j the factor Uₙ.
// So each component is a sum over Uₙ, kept over |Hₙ| at the nearest point so that it stays in
// range.
ComplexVector field_of_outgoing(const Medium& host, const Potentials& outgoing,
                                std::span<const Point> points) {
  if (points.empty()) return {};
  const int components = host.wave_types(), reach = central_order(host);
  const double nearest = std::ranges::min(points, {}, &Point::length).length();
  ComplexVector values(points.size() * components);
  for (const Wave wave : host.waves()) {
    const Complex k = host.wavenumber_of(wave);
    const int top = outgoing[wave].top() + reach;
    const Harmonics padded = outgoing[wave].to_order(top + reach);
    WideVector units = hankel(k * nearest, top + 1);
    for (Wide& unit : units) unit = unit.abs();
    std::vector<FieldValue> factors;
    Potentials local(components, Harmonics(reach));
    for (int n = -top; n <= top; ++n) {
      for (int j = -reach; j <= reach; ++j) local[wave][j] = padded[n + j] * units[std::abs(n)];
      factors.push_back(central_value(host, local));
    }
    RealVector ratios;
    for (int n = 0; n <= top; ++n) ratios.push_back((units[n] / units[n + 1]).value().real());
    ComplexVector ladder(top + 2);
    for (int i = 0; i < length(points); ++i) {
      if (i % 1024 == 0) check_interrupt();
      const Complex z = k * points[i].length(), two_over_z = 2.0 / z;
      const WideVector seeds = hankel(z, 1);
      for (int n = 0; n < 2; ++n) ladder[n] = (seeds[n] / units[n]).value();
      for (int n = 1; n < top; ++n)
        ladder[n + 1] =
            ratios[n] * (double(n) * two_over_z * ladder[n] - ratios[n - 1] * ladder[n - 1]);
      const Complex direction = points[i].direction();
      for (int c = 0; c < components; ++c) {
        Complex sum = factors[top][c] * ladder[0], turn = direction;
        for (int n = 1; n <= top; ++n, turn *= direction)
          sum += ladder[n] * (factors[top + n][c] * turn +
                              alternating(n) * factors[top - n][c] * std::conj(turn));
        values[i * components + c] += sum;
      }
    }
  }
  return values;
}

}  // namespace meanwave
