#include "meanwave/cluster/scene.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {

RealVector radii_of(const std::vector<Particle>& particles) {
  RealVector radii;
  for (const Particle& particle : particles) radii.push_back(particle.radius());
  return radii;
}

template <class Real>
Scene<Real>::Scene(Fluid host, const std::vector<Particle>& particles, int order, double span,
                   double lookups)
    : k(host.wavenumber),
      order(order),
      is_round(are_round(particles)),
      radii(radii_of(particles)),
      strongest(std::max(order, 0) + 1),
      hankel(k, radii.empty() ? span : std::ranges::min(radii), span, lookups) {
  if (order > largest_order) fail("order must be at most ", largest_order, ", got ", order);
  isolated_order(particles, host, 1);  // refuses particles that are too large for the scaling
  for (const Particle& particle : particles) {
    const Response& response = responses.emplace_back(particle, host, order);
    Wide scale = 1.0;  // (ka/2)ⁿ/n!
    for (int n = 0; n <= order; ++n) {
      const Wide &weight = response.weights()[n],
                 strength = weight * (n == 0 ? std::sqrt(0.5) : 1.0);
      if ((weight - strongest[n]).mantissa().real() > 0) strongest[n] = weight;
      const Complex phase = response.phase(n);
      channels.push_back({Real((strength / scale).value().real()),
                          Real(strength.value().real()),
                          {Real(phase.real()), Real(-phase.imag())}});
      scale *= std::abs(k) * particle.radius() / (2 * (n + 1));
    }
  }
  for (int n = 0; n <= order; ++n) {
    double rising = 1, falling = 1;  // C(n + m, n) and C(n, m)
    for (int m = 0; m <= order; ++m) {
      binomials.insert(binomials.end(), {Real(rising), Real(m <= n ? 1 / falling : 0)});
      rising *= (n + m + 1.0) / (m + 1);
      falling *= (n - m) / (m + 1.0);
    }
  }
}

// Such a field holds Vₙ with a coefficient of up to n!/(k·distance/2)ⁿ, or 1 for short waves.
template <class Real>
double Scene<Real>::sensitivity(double distance) const {
  double most = 0;
  Wide coefficient = 1.0;
  for (int n = 0; n <= order; ++n) {
    most =
        std::max({most, strongest[n].value().real(), (strongest[n] * coefficient).value().real()});
    coefficient *= 2 * (n + 1) / (std::abs(k) * distance);
  }
  return most;
}

template struct Scene<float>;
template struct Scene<double>;

}  // namespace meanwave
