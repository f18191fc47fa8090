#include "meanwave/cylinder/echoes.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/effective_wave.hpp"
#include "meanwave/dispersion/fitted_constants.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// Evanescent modes carry the images of particles near the wall. More than this many cost too much.
constexpr double most_echo_modes = 60;
/// Orders whose |Tₙ| is below this share of the largest are left out.
constexpr double weakest_order = 1e-3;

/// ψ_l over J_l(k* r), for l = 0 … top.
WideVector transmissions(Complex k, Complex wavenumber, double radius, int top) {
  const Stack disc(Particle::penetrable(radius, {1, wavenumber}), {1, k}, top);
  WideVector factors;
  for (int l = 0; l <= top; ++l) factors.push_back(Wide(1.0) / disc.outside(l).regular);
  return factors;
}

}  // namespace

ComplexVector echo_shares(const Cylinder& cylinder, const Material& typical, const Roots& root,
                          int modes) {
  const Material& material = cylinder.material;
  const Complex own = root.roots[0].wavenumber, wavenumber{own.real(), std::max(own.imag(), 0.0)};
  const double images = constants_of(material).image_modes * 2 * cylinder.radius /
                        cylinder.structure().typical_contact();
  const int top = std::max(modes, significant_orders(std::abs(cylinder.k()) * cylinder.radius) +
                                      int(std::min(images, most_echo_modes)));
  const int order =
      std::min(isolated_order(material.particles, material.host, weakest_order), root.order);
  const Wall wall = cylinder.wall(top);
  const ComplexVector t = effective_wave({typical, cylinder.radius}, root, top, false).t;
  WideVector leaving, returning;  // the square roots of each mode's factors
  for (int mode = 0; mode <= top; ++mode) {
    const Complex whole = wall.enclose(mode, t[mode]);
    leaving.push_back(whole == 0.0 ? 0.0 : (wall.sensitivity(mode, t[mode]) / whole).sqrt());
    returning.push_back(wall.echo(mode, t[mode]).sqrt());
  }

  Eigen::VectorXcd shares = Eigen::VectorXcd::Zero(modes + 1);
  const std::vector<Response> responses = material.responses(order);
  for (int s = 0; s < material.species(); ++s) {
    const double outer = cylinder.centre_radius(s);
    const WideVector factors = transmissions(cylinder.k(), wavenumber, outer, top + order);
    const Quadrature rule =
        gauss_rule(graded_edges(0, outer, std::min(outer / 4, 8 / std::abs(wavenumber))), 16);
    for (int i = 0; i < rule.size(); ++i) {
      check_interrupt();
      WideVector waves = bessel_j(wavenumber * rule.nodes[i], top + order);
      for (int l = 0; l < length(waves); ++l) waves[l] *= factors[l];
      ComplexMatrix out(modes + 1, 2 * order + 1), back(2 * order + 1, 2 * top + 1);
      for (int n = -order; n <= order; ++n) {
        const Wide strength = responses[s].t(n).sqrt();
        for (int mode = -top; mode <= top; ++mode) {
          const Wide wave = strength * signed_order(waves, mode - n);
          back(n + order, mode + top) = (wave * returning[std::abs(mode)]).value();
          if (mode >= 0 && mode <= modes) out(mode, n + order) = (wave * leaving[mode]).value();
        }
      }
      const double count = 2 * pi * rule.nodes[i] * rule.weights[i] *
                           cylinder.structure().density(s) * cylinder.profile(rule.nodes[i]);
      shares += count * complex_product(out, back).array().square().rowwise().sum().matrix();
    }
  }
  return {shares.begin(), shares.end()};
}

}  // namespace meanwave
