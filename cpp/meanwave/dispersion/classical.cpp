#include "meanwave/dispersion/classical.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave {
namespace {

/// Σ 𝔫 Tₙ for n = 0 … order, between the wave types. A fluid has only the first entry.
std::vector<Eigen::Matrix2cd> far_field_harmonics(const Material& material, int order) {
  std::vector<Eigen::Matrix2cd> f(order + 1, Eigen::Matrix2cd::Zero());
  for (int s = 0; s < material.species(); ++s) {
    const double density = material.structure->density(s);
    if (material.host.is_solid()) {
      const Response response(material.particles[s], material.host, order);
      for (int n = 0; n <= order; ++n) f[n] += density * Eigen::Matrix2cd(response.block(n));
    } else {
      const Response response(material.particles[s], material.host, order);
      for (int n = 0; n <= order; ++n) f[n](0, 0) += density * response.t(n).value();
    }
  }
  return f;
}

Complex converted_and_back(const std::vector<Eigen::Matrix2cd>& f, const Medium& host, int wave) {
  const Complex k = host.wavenumber_of(wave), other = host.wavenumber_of(1 - wave);
  Complex sum = 0;
  for (int n = 1 - length(f); n < length(f); ++n) {
    for (int m = 1 - length(f); m < length(f); ++m) {
      sum += (n * m > 0 ? 1.0 : -1.0) * std::pow(k / other, std::abs(n - m)) *
             f[std::abs(n)](wave, 1 - wave) * f[std::abs(m)](1 - wave, wave);
    }
  }
  return -16.0 * sum / ((k - other) * (k + other));
}

// Each order gives the change that dilute particles make in one property: T₁ the density, T₀ the
// bulk modulus K and T₂ the shear modulus μ. The last two become Mori and Tanaka's moduli, through
// (K* − K)/(K* + μ) and (μ* − μ)/(μ* + η), with η = μK/(K + 2μ), which are in proportion to 𝔫.
LongWave solid_long_wave(const Material& slow) {
  const auto f = far_field_harmonics(slow, 2);
  const Complex p = slow.host.wavenumber, s = slow.host.shear_wavenumber;
  const Complex shear = p * p / (s * s), bulk = 1.0 - shear,
                eta = shear * bulk / (bulk + 2.0 * shear);
  const Complex x = 4.0 * imaginary_unit * f[0](0, 0) / (p * p);
  const Complex y = 8.0 * imaginary_unit * f[2](1, 1) / (s * s) * shear / (shear + eta);
  return {1.0 - 8.0 * imaginary_unit * f[1](0, 0) / (p * p), (bulk + shear * x) / (1.0 - x),
          (shear + eta * y) / (1.0 - y)};
}

}  // namespace

Complex classical_wavenumber(const Material& material, int order, Estimate estimate,
                             Parity parity) {
  const int wave = material.host.is_solid() ? int(parity) : 0;
  const auto both = far_field_harmonics(material, order);
  ComplexVector f;
  for (const Eigen::Matrix2cd& harmonic : both) f.push_back(harmonic(wave, wave));
  Complex forward = 0, backward = 0, second_order = 0;
  for (int n = -order; n <= order; ++n) {
    forward += f[std::abs(n)];
    backward += alternating(n) * f[std::abs(n)];
    for (int m = -order; m <= order; ++m) {
      second_order += double(std::abs(n - m)) * f[std::abs(n)] * f[std::abs(m)];
    }
  }
  const Complex k2 = material.host.wavenumber_of(wave) * material.host.wavenumber_of(wave);
  Complex squared = k2 - 4.0 * imaginary_unit * forward;
  if (estimate == Estimate::waterman_truell)
    squared += 4.0 * (backward * backward - forward * forward) / k2;
  if (estimate == Estimate::linton_martin) squared -= 8.0 * second_order / k2;
  if (estimate == Estimate::linton_martin && material.host.is_solid())
    squared += converted_and_back(both, material.host, wave);
  const Complex root = std::sqrt(squared);
  return -root.imag() > root.real() ? -root : root;  // an evanescent wave decays
}

// As k → 0, −4i 𝔫T₀/k² → φ (K/Kₛ − 1) and −4i 𝔫T₁/k² → φ (ρₛ − ρ)/(ρₛ + ρ), also for layers.
LongWave long_wave_limit(const Material& material) {
  Material slow = material;
  const double scale = 1e-12 / (std::abs(slow.host.wavenumber) * slow.structure->largest_contact());
  slow.host.wavenumber *= scale, slow.host.shear_wavenumber *= scale;
  for (Particle& particle : slow.particles) {
    if (particle.body) particle.body = particle.body->slowed(scale);
    if (slow.host.is_solid() && particle.core == Particle::Core::hard &&
        std::ranges::all_of(particle.layers, &Layer::is_solid))
      fail(
          "a fixed rod holds a solid host still, so there is no long-wave limit; give it as a "
          "stiff solid");
    const bool is_void = !slow.host.is_solid() && particle.core == Particle::Core::soft &&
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
  if (slow.host.is_solid()) return solid_long_wave(slow);
  const auto both = far_field_harmonics(slow, 1);
  const Complex f[] = {both[0](0, 0), both[1](0, 0)};
  const Complex factor = -4.0 * imaginary_unit / (slow.host.wavenumber * slow.host.wavenumber);
  return {(1.0 + factor * f[1]) / (1.0 - factor * f[1]), 1.0 / (1.0 + factor * f[0])};
}

}  // namespace meanwave
