#include "meanwave/dispersion/speed_error.hpp"

#include "meanwave/particles/solid_response.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// c₀, cₙ for n ≥ 1, and c: see the header.
constexpr double monopole_factor = 0.5, multipole_factor = 6, far_factor = 0.5;
/// A wave that mostly decays has no useful speed, and its error is put against this share of |k*|.
constexpr double least_real_share = 0.1;

/// In a solid host: c for returns by way of a monopole, and cₙ.
constexpr double solid_monopole_factor = 10, solid_multipole_factor = 7;

/// The return to the order n ≥ 1 from the same order of a neighbour. Both have balanced unknowns.
double same_order_bounce(const SolidResponse& own, const SolidResponse& other, int n,
                         const TwinLadders& h, double contact) {
  const double weight =
      std::pow(own.particle().radius() * other.particle().radius() / square(contact), n) *
      std::exp(std::lgamma(2 * n + 1) - 2 * std::lgamma(n + 1));
  const Complex p = h.pressure[2 * n].value();
  const Eigen::Matrix2cd coupling{{p, p}, {p, h.difference[2 * n].value()}};
  return (weight * own.shares(n).transpose() * coupling * other.shares(n)).squaredNorm();
}

/// The return between one particle's monopole and another's order 2, which is its shear strain.
double monopole_bounce(const SolidResponse& monopole, const SolidResponse& strained, int wave,
                       const TwinLadders& h, double contact) {
  const Complex ladder = (wave == pressure_wave ? h.pressure : h.shear)[2].value();
  return std::abs(monopole.t(0)(wave, wave)) * strained.potentials(2).row(wave).squaredNorm() *
         std::norm(square(strained.particle().radius() / contact) * ladder);
}

double solid_speed_error(const Material& material, int order, Complex wavenumber, int wave) {
  const Microstructure& structure = *material.structure;
  const Medium& host = material.host;
  order = std::max(order, 2);
  std::vector<SolidResponse> responses;
  for (const Particle& particle : material.particles) responses.emplace_back(particle, host, order);
  double shares = 0, through_monopoles = 0, near = 0, far = 0;
  for (int s = 0; s < material.species(); ++s) {
    RealVector share;
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      const double t = std::abs(responses[s].t(n)(wave, wave));
      shares +=
          share.emplace_back((n == 0 ? 2 : 4) * structure.density(s) * t / std::norm(wavenumber));
      strongest = std::max(strongest, std::abs(responses[s].strongest(n).value()));
    }
    far += structure.density(s) * square(strongest) /
           std::norm(wavenumber * host.shear_wavenumber / host.wavenumber_of(wave));
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const double covered = structure.density(t) * pi * square(contact / 2);
      const TwinLadders h =
          outgoing_twins(host.wavenumber * contact, host.shear_wavenumber * contact, 2 * order);
      const SolidResponse &own = responses[s], &other = responses[t];
      through_monopoles +=
          covered * (share[0] * monopole_bounce(own, other, wave, h, contact) +
                     share[2] * monopole_bounce(other, own, pressure_wave, h, contact));
      for (int n = 1; n <= order; ++n)
        near += covered * share[n] * same_order_bounce(own, other, n, h, contact);
    }
  }
  return solid_monopole_factor * through_monopoles + solid_multipole_factor * near +
         far_factor * shares * far;
}

double fluid_speed_error(const Material& material, int order, Complex wavenumber) {
  const Microstructure& structure = *material.structure;
  const std::vector<Response> responses = material.responses(order);
  const auto size = [](const Wide& value) { return std::abs(value.value()); };
  double shares = 0, near = 0, far = 0;
  for (int s = 0; s < material.species(); ++s) {
    const double scale = structure.density(s) / std::norm(wavenumber);
    RealVector share;
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      shares += share.emplace_back((n == 0 ? 2 : 4) * scale * size(responses[s].t(n)));
      strongest = std::max(strongest, size(responses[s].t(n)));
    }
    far += scale * square(strongest);
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const double covered = structure.density(t) * pi * square(contact / 2);
      const WideVector h = hankel(material.host.wavenumber * contact, 2 * order);
      for (int n = 0; n <= order; ++n) {
        const double bounce = size(responses[s].t(n) * responses[t].t(n) * h[2 * n] * h[2 * n]);
        near += (n == 0 ? monopole_factor : multipole_factor) * share[n] * covered * bounce;
      }
    }
  }
  return near + far_factor * shares * far;
}

}  // namespace

double speed_error(const Material& material, int order, Complex wavenumber, Parity parity) {
  const double error = material.host.is_solid()
                           ? solid_speed_error(material, order, wavenumber, int(parity))
                           : fluid_speed_error(material, order, wavenumber);
  return error / std::max(std::abs(wavenumber.real()) / std::abs(wavenumber), least_real_share);
}

}  // namespace meanwave
