#include "meanwave/transport/rates.hpp"

#include <algorithm>

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// An absorption below these shares of Σ|T|² and of Σ|T| is the error of a lossless T-matrix.
constexpr double error_of_power = 1e-6, error_of_amplitude = 1e-13;

/// Σₙ T(n, n + shift) e^{inθ}. With `shift` 0 it is the mean amplitude over orientations, and the
/// other diagonals make its variance.
Complex amplitude_of(const ComplexMatrix& t, int shift, double angle) {
  Complex sum = 0;
  const auto diagonal = t.diagonal(shift);
  const Complex turn = std::polar(1.0, angle);
  for (const Complex entry : diagonal.reverse()) sum = sum * turn + entry;
  return sum * std::polar(1.0, -angle * double(t.rows() / 2));
}

ComplexMatrix full_t_matrix(const Response& response, Wave scattered, Wave incident) {
  const int order = response.order();
  if (const auto& body = response.particle().body) return body->t_matrix(order);
  ComplexMatrix t = ComplexMatrix::Zero(2 * order + 1, 2 * order + 1);
  for (int n = -order; n <= order; ++n)
    t(n + order, n + order) = response.t(n, scattered, incident).value();
  return t;
}

/// Σ √(𝔫ₛ𝔫ₜ) fₛ Sₛₜ f̄ₜ, from one wave type into another, at even steps of θ from 0 to π.
RealVector pattern_of(const Material& material, const std::vector<Response>& responses,
                      const ComplexVector& wavenumbers, Wave scattered, Wave incident, int steps) {
  const double from = std::abs(wavenumbers[incident].real()),
               to = std::abs(wavenumbers[scattered].real());
  RealVector q, variance(steps + 1);
  std::vector<ComplexVector> amplitudes(steps + 1);
  for (int i = 0; i <= steps; ++i)
    q.push_back(std::hypot(from - to, 2 * std::sqrt(from * to) * std::sin(pi / 2 * i / steps)));
  for (int s = 0; const Response& response : responses) {
    const ComplexMatrix t = full_t_matrix(response, scattered, incident);
    const double density = material.structure->density(s++);
    const int widest = response.particle().body ? 2 * response.order() : 0;
    for (int i = 0; i <= steps; ++i) {
      amplitudes[i].push_back(amplitude_of(t, 0, pi * i / steps));
      // A body need not be its own mirror image, so θ and −θ are averaged.
      for (int shift = -widest; shift <= widest; ++shift) {
        for (const double angle : {pi * i / steps, -pi * i / steps})
          variance[i] += shift == 0 ? 0 : density * std::norm(amplitude_of(t, shift, angle)) / 2;
      }
    }
  }
  RealVector pattern = material.structure->scattered_power(q, amplitudes);
  for (int i = 0; i <= steps; ++i) pattern[i] = std::max(pattern[i], 0.0) + variance[i];
  return pattern;
}

/// That of the host and of each particle alone.
double absorption_of(const Material& material, const std::vector<Response>& responses,
                     Wave incident) {
  const Complex k = material.host.wavenumber_of(incident);
  double absorption = 2 * k.imag();
  for (int s = 0; const Response& response : responses) {
    const double density = material.structure->density(s++);
    double squares = 0;
    for (const Wave wave : material.host.waves())
      squares += full_t_matrix(response, wave, incident).squaredNorm();
    const double power = squares / std::abs(k);
    const double lost = -(full_t_matrix(response, incident, incident).trace() / k).real() - power;
    if (std::abs(lost) >
        error_of_power * power + error_of_amplitude * std::sqrt(squares) / std::abs(k))
      absorption += 4 * density * lost;
  }
  return std::max(absorption, 0.0);
}

}  // namespace

double TransportRates::pattern_at(double angle) const {
  const double place = std::abs(std::remainder(angle, 2 * pi)) / pi * (length(pattern) - 1);
  const int step = std::min(int(place), length(pattern) - 2);
  return std::lerp(pattern[step], pattern[step + 1], place - step);
}

TransportRates transport_rates(const Material& material, const ComplexVector& wavenumbers,
                               Wave incident) {
  const Medium& host = material.host;
  if (length(wavenumbers) != host.wave_types()) fail("transport needs k* for each wave type");
  const Microstructure& structure = *material.structure;
  TransportRates rates;
  rates.order = isolated_order(material.particles, host, 1e-10);
  const std::vector<Response> responses = material.responses(rates.order);
  const double reach = std::max(structure.reach(), structure.largest_contact());
  const int steps =
      int(std::clamp(8 * rates.order + 4 * largest_of(wavenumbers) * reach, 256., 4096.));

  const double per_angle = 2 / (pi * std::abs(host.wavenumber_of(incident)));
  double forward = 0;
  for (const Wave wave : host.waves()) {
    const RealVector pattern = pattern_of(material, responses, wavenumbers, wave, incident, steps);
    TransportRates::Into& into = rates.into[wave];
    for (int i = 0; i <= steps; ++i) {
      const double share = (i == 0 || i == steps ? 1 : 2) * pi / steps * per_angle * pattern[i];
      into.scattering += share, into.forward += share * std::cos(pi * i / steps);
    }
    into.backscatter = per_angle * pattern.back();
    rates.scattering += into.scattering, forward += into.forward;
    if (wave == incident) rates.pattern = pattern;
  }
  rates.absorption = absorption_of(material, responses, incident);
  rates.anisotropy = rates.scattering > 0 ? forward / rates.scattering : 0;
  if (const double total = rates.scattering + rates.absorption; total > 0) {
    const double factor = 2 * std::max(wavenumbers[incident].imag(), 0.0) / total;
    rates.scattering *= factor, rates.absorption *= factor;
    for (auto& into : rates.into)
      into.scattering *= factor, into.forward *= factor, into.backscatter *= factor;
  }
  return rates;
}

std::array<double, 2> coupled_transport_lengths(const std::array<TransportRates, 2>& rates) {
  const auto loss = [&](int i) { return rates[i].scattering - rates[i].into[i].forward; };
  const auto across = [&](int i) { return rates[i].into[1 - i].forward; };
  const auto length_of = [&](int i) {
    if (!(rates[1 - i].scattering > 0)) return 1 / loss(i);
    return (loss(1 - i) + across(i)) / (loss(0) * loss(1) - across(0) * across(1));
  };
  return {length_of(0), length_of(1)};
}

}  // namespace meanwave
