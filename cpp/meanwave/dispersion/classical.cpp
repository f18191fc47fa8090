#include "meanwave/dispersion/classical.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

ComplexVector far_field_harmonics(const Material& material, int order) {
  ComplexVector f(order + 1);
  const std::vector<Response> responses = material.responses(order);
  for (int s = 0; s < material.species(); ++s) {
    for (int n = 0; n <= order; ++n)
      f[n] += material.structure->density(s) * responses[s].t(n).value();
  }
  return f;
}

}  // namespace

Complex classical_wavenumber(const Material& material, int order, Estimate estimate) {
  const ComplexVector f = far_field_harmonics(material, order);
  Complex forward = 0, backward = 0, second_order = 0;
  for (int n = -order; n <= order; ++n) {
    forward += f[std::abs(n)];
    backward += alternating(n) * f[std::abs(n)];
    for (int m = -order; m <= order; ++m) {
      second_order += double(std::abs(n - m)) * f[std::abs(n)] * f[std::abs(m)];
    }
  }
  const Complex k2 = material.host.wavenumber * material.host.wavenumber;
  Complex squared = k2 - 4.0 * imaginary_unit * forward;
  if (estimate == Estimate::waterman_truell)
    squared += 4.0 * (backward * backward - forward * forward) / k2;
  if (estimate == Estimate::linton_martin) squared -= 8.0 * second_order / k2;
  const Complex root = std::sqrt(squared);
  return -root.imag() > root.real() ? -root : root;  // an evanescent wave decays
}

// As k → 0, −4i 𝔫T₀/k² → φ (K/Kₛ − 1) and −4i 𝔫T₁/k² → φ (ρₛ − ρ)/(ρₛ + ρ), also for layers.
LongWave long_wave_limit(const Material& material) {
  Material slow = material;
  const double scale = 1e-12 / (std::abs(slow.host.wavenumber) * slow.structure->largest_contact());
  slow.host.wavenumber *= scale;
  for (Particle& particle : slow.particles) {
    if (particle.body) particle.body = particle.body->slowed(scale);
    const bool is_void = particle.core == Particle::Core::soft &&
                         std::ranges::none_of(particle.layers, &Layer::is_solid);
    if (is_void || (particle.core == Particle::Core::given && !particle.body)) {
      fail(
          "a long-wave limit needs hard, penetrable, elastic or layered particles: a soft particle "
          "has ",
          "none, and that of a given T-matrix or an enclosure is unknown");
    }
    for (Layer& layer : particle.layers)
      layer.fluid.wavenumber *= scale, layer.shear_wavenumber *= scale;
  }
  const ComplexVector f = far_field_harmonics(slow, 1);
  const Complex factor = -4.0 * imaginary_unit / (slow.host.wavenumber * slow.host.wavenumber);
  return {(1.0 + factor * f[1]) / (1.0 - factor * f[1]), 1.0 / (1.0 + factor * f[0])};
}

}  // namespace meanwave
