#include "meanwave/particles/interior.hpp"

#include "meanwave/special/quadrature.hpp"

namespace meanwave {

InteriorIntegrand::InteriorIntegrand(const Response& response, Complex k, double highest_q) {
  const Particle& particle = response.particle();
  RealVector edges{0};
  const auto extend = [&](double to, Complex wavenumber) {
    const RealVector more = graded_edges(edges.back(), to, 16 / (highest_q + std::abs(wavenumber)));
    edges.insert(edges.end(), more.begin() + 1, more.end());
  };
  if (particle.core_radius > 0) extend(particle.core_radius, k);
  for (const Layer& layer : particle.layers) extend(layer.radius, layer.fluid.wavenumber);
  const Quadrature rule = gauss_rule(edges, 16);

  radii = rule.nodes;
  values.setZero(rule.size(), response.order() + 1);
  for (int i = 0; i < rule.size(); ++i) {
    const WideVector excess = response.interior_excess(radii[i]);
    for (int n = 0; n <= response.order(); ++n) {
      if (response.t(n).is_zero()) continue;
      values(i, n) =
          rule.weights[i] * radii[i] * (excess[n] * response.strength(n) / response.t(n)).value();
    }
  }
}

}  // namespace meanwave
