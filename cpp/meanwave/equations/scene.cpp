#include "meanwave/equations/scene.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/equations/scalar_equations.hpp"

namespace meanwave {
namespace {

std::vector<Response> checked_responses(Fluid host, const std::vector<Particle>& particles,
                                        int order) {
  if (order > largest_order) fail("order must be at most ", largest_order, ", got ", order);
  isolated_order(particles, host, 1);  // refuses particles that are too large for the scaling
  std::vector<Response> responses;
  for (const Particle& particle : particles) responses.emplace_back(particle, host, order);
  return responses;
}

/// No two centres, nor a centre and a point outside, are closer than this.
double smallest_radius(const std::vector<Response>& responses, double limit) {
  for (const Response& response : responses) limit = std::min(limit, response.particle().radius());
  return limit;
}

}  // namespace

RealVector binomial_table(int order) {
  RealVector table;
  for (int n = 0; n <= order; ++n) {
    double rising = 1, falling = 1;  // C(n + m, n) and C(n, m)
    for (int m = 0; m <= order; ++m) {
      table.insert(table.end(), {rising, m <= n ? 1 / falling : 0});
      rising *= (n + m + 1.0) / (m + 1);
      falling *= (n - m) / (m + 1.0);
    }
  }
  return table;
}

template <class Real>
KernelTables<Real>::KernelTables(Complex k, const std::vector<Response>& responses, int order,
                                 Distances distances)
    : order(order),
      hankel(k, smallest_radius(responses, distances.largest), distances.largest, distances.count) {
  for (const Response& response : responses) {
    Wide scale = 1.0;  // (ka/2)ⁿ/n!
    for (int n = 0; n <= order; ++n) {
      const Wide strength = response.weights()[n] * (n == 0 ? std::sqrt(0.5) : 1.0);
      const Complex phase = response.phase(n);
      channels.push_back({Real((strength / scale).value().real()),
                          Real(strength.value().real()),
                          {Real(phase.real()), Real(-phase.imag())}});
      scale *= std::abs(k) * response.particle().radius() / (2 * (n + 1));
    }
  }
  for (const double value : binomial_table(order)) binomials.push_back(Real(value));
}

template struct KernelTables<float>;
template struct KernelTables<double>;

Scene::Scene(Fluid host, const std::vector<Particle>& particles, int order, Distances distances,
             bool with_single_precision)
    : HostScene(1, std::abs(host.wavenumber), order, radii_of(particles)),
      k(host.wavenumber),
      span(distances.largest),
      is_round(are_round(particles)),
      responses(checked_responses(host, particles, order)),
      strongest(order + 1),
      tables(k, responses, order, distances) {
  if (with_single_precision) single_tables.emplace(k, responses, order, distances);
  for (const Response& response : responses) {
    for (int n = 0; n <= order; ++n) {
      const Wide& weight = response.weights()[n];
      if ((weight - strongest[n]).mantissa().real() > 0) strongest[n] = weight;
    }
  }
}

std::unique_ptr<Equations> Scene::equations() const {
  auto plain = std::make_unique<ScalarEquations>(*this);
  if (!contacts) return plain;
  return std::make_unique<ContactEquations>(std::move(plain), *contacts);
}

// Beyond ka, a hard or a soft disc has a weight near √(πn). A plasmon has far more.
bool Scene::is_resonant(int kind, int n) const {
  const double size = wavenumber * radii[kind];
  return n > size &&
         site_weight(kind, n) > 1.2 * (std::sqrt(pi * n) * std::exp(square(size) / (4 * n)));
}

// Such a field holds Vₙ with a coefficient of up to n!/(k·distance/2)ⁿ, or 1 for short waves.
double Scene::sensitivity(double distance) const {
  double most = 0;
  Wide coefficient = 1.0;
  for (int n = 0; n <= order; ++n) {
    most =
        std::max({most, strongest[n].value().real(), (strongest[n] * coefficient).value().real()});
    coefficient *= 2 * (n + 1) / (std::abs(k) * varying_over(distance, n));
  }
  return most;
}

}  // namespace meanwave
