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

ComplexMatrix full_t_matrix(const Response& response) {
  const int order = response.order();
  if (const auto& body = response.particle().body) return body->t_matrix(order);
  ComplexMatrix t = ComplexMatrix::Zero(2 * order + 1, 2 * order + 1);
  for (int n = -order; n <= order; ++n) t(n + order, n + order) = response.t(n).value();
  return t;
}

}  // namespace

double TransportRates::pattern_at(double angle) const {
  const double place = std::abs(std::remainder(angle, 2 * pi)) / pi * (length(pattern) - 1);
  const int step = std::min(int(place), length(pattern) - 2);
  return std::lerp(pattern[step], pattern[step + 1], place - step);
}

TransportRates transport_rates(const Material& material, Complex wavenumber) {
  if (material.host.is_solid()) fail("diffuse waves are known only in a fluid host");
  const Microstructure& structure = *material.structure;
  const Complex k = material.host.wavenumber;
  TransportRates rates;
  rates.order = isolated_order(material.particles, material.host, 1e-10);
  const double reach = std::max(structure.reach(), structure.largest_contact());
  const int steps =
      int(std::clamp(8 * rates.order + 4 * std::abs(wavenumber) * reach, 256., 4096.));

  RealVector q, variance(steps + 1);
  std::vector<ComplexVector> amplitudes(steps + 1);
  for (int i = 0; i <= steps; ++i)
    q.push_back(2 * std::abs(wavenumber.real()) * std::sin(pi / 2 * i / steps));
  double absorption = 2 * k.imag();
  for (int s = 0; const Response& response : material.responses(rates.order)) {
    const ComplexMatrix t = full_t_matrix(response);
    const double density = structure.density(s++), power = t.squaredNorm() / std::abs(k);
    const double lost = -(t.trace() / k).real() - power;
    if (std::abs(lost) > error_of_power * power + error_of_amplitude * t.norm() / std::abs(k))
      absorption += 4 * density * lost;
    const int widest = response.particle().body ? 2 * rates.order : 0;
    for (int i = 0; i <= steps; ++i) {
      amplitudes[i].push_back(amplitude_of(t, 0, pi * i / steps));
      // A body need not be its own mirror image, so θ and −θ are averaged.
      for (int shift = -widest; shift <= widest; ++shift) {
        for (const double angle : {pi * i / steps, -pi * i / steps})
          variance[i] += shift == 0 ? 0 : density * std::norm(amplitude_of(t, shift, angle)) / 2;
      }
    }
  }

  rates.pattern = structure.scattered_power(q, amplitudes);
  double forward = 0;
  for (int i = 0; i <= steps; ++i) {
    rates.pattern[i] = std::max(rates.pattern[i], 0.0) + variance[i];
    const double share = (i == 0 || i == steps ? 2 : 4) * rates.pattern[i] / (steps * std::abs(k));
    rates.scattering += share, forward += share * std::cos(pi * i / steps);
  }
  rates.absorption = std::max(absorption, 0.0);
  rates.anisotropy = rates.scattering > 0 ? forward / rates.scattering : 0;
  if (const double total = rates.scattering + rates.absorption; total > 0) {
    const double factor = 2 * std::max(wavenumber.imag(), 0.0) / total;
    rates.scattering *= factor, rates.absorption *= factor;
  }
  return rates;
}

}  // namespace meanwave
