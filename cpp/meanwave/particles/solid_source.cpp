#include "meanwave/particles/solid_source.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/solid_response.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {

SolidSource SolidSource::by_displacement(const Medium& host) const {
  SolidSource scaled = *this;
  for (const int wave : {pressure_wave, shear_wave}) {
    const Complex factor = alternating(wave) / (imaginary_unit * host.wavenumber_of(wave));
    for (Source::Plane& plane : scaled.waves[wave].planes) plane.amplitude *= factor;
    for (Source::Beam& beam : scaled.waves[wave].beams) beam.amplitude *= factor;
  }
  return scaled;
}

// A force F sends P = c k_P H₁ F·r̂ and S = c k_S H₁ (F × r̂)·ẑ, with c = i/4μk_S².
Potentials SolidSource::expansion(const Medium& host, Point centre, int top) const {
  Potentials result;
  for (const int wave : {pressure_wave, shear_wave}) {
    const Complex k = host.wavenumber_of(wave);
    result[wave] = waves[wave].expansion(k, centre, top);
    const Complex factor =
        imaginary_unit * k / (8.0 * host.shear_wavenumber * host.shear_wavenumber);
    for (const auto& [position, force] : forces) {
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

Displacement SolidSource::displacement(const Medium& host, Point at) const {
  if (SolidSource{{Source{{}, waves[0].monopoles, {}}, Source{{}, waves[1].monopoles, {}}}, forces}
          .clearance(at) == 0) {
    fail("the field is infinite at (", at.x, ", ", at.y, "), where the point source is; move ",
         "that point, or ask for the scattered field");
  }
  Displacement u = central_displacement(host, SolidSource{waves}.expansion(host, at, 1));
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

double SolidSource::clearance(Point centre) const {
  double nearest = std::min(waves[0].clearance(centre), waves[1].clearance(centre));
  for (const Force& force : forces) nearest = std::min(nearest, (force.position - centre).length());
  return nearest;
}

Displacement central_displacement(const Medium& host, const Potentials& regular) {
  const auto gradient = [&](int wave) -> Displacement {
    const Complex half = 0.5 * host.wavenumber_of(wave);
    const Wide up = regular[wave][1], down = regular[wave][-1];
    return {half * (up - down).value(), imaginary_unit * half * (up + down).value()};
  };
  const Displacement p = gradient(pressure_wave), s = gradient(shear_wave);
  return {p[0] + s[1], p[1] - s[0]};
}

}  // namespace meanwave
