#include "meanwave/dispersion/paper_error.hpp"

#include "meanwave/particles/response.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// c₀, cₙ for n ≥ 1, and c: see the header.
constexpr double monopole_factor = 0.5, multipole_factor = 6, far_factor = 0.5;
/// A wave that mostly decays has no useful speed, and its error is put against this share of |k*|.
constexpr double least_real_share = 0.1;
/// Nobody measures an attenuation below this share of |k*|.
constexpr double negligible_loss = 1e-7;

/// The factor on the loss that near returns add. A slower medium takes more of what they scatter,
/// by (k*/k)⁴, up to the last number for k*/k.
constexpr double loss_factor = 3, solid_loss_factor = 1.5, most_slowing = 1.3;

/// In a solid host: c for returns by way of a monopole, and cₙ.
constexpr double solid_monopole_factor = 10, solid_multipole_factor = 7;

/// The return to the order n ≥ 1 from the same order of a neighbour. Both have balanced unknowns.
double same_order_bounce(const Response& own, const Response& other, int n, const TwinLadders& h,
                         double contact) {
  const double weight =
      std::pow(own.particle().radius() * other.particle().radius() / square(contact), n) *
      std::exp(std::lgamma(2 * n + 1) - 2 * std::lgamma(n + 1));
  const Complex p = h.pressure[2 * n].value();
  const Eigen::Matrix2cd coupling{{p, p}, {p, h.difference[2 * n].value()}};
  return (weight * own.shares(n).transpose() * coupling * other.shares(n)).squaredNorm();
}

/// The return between one particle's monopole and another's order 2, which is its shear strain.
double monopole_bounce(const Response& monopole, const Response& strained, int wave,
                       const TwinLadders& h, double contact) {
  const Complex ladder = (wave == pressure_wave ? h.pressure : h.shear)[2].value();
  return std::abs(monopole.block(0)(wave, wave)) * strained.potentials(2).row(wave).squaredNorm() *
         std::norm(square(strained.particle().radius() / contact) * ladder);
}

/// The sums of the header, over species and orders.
struct Returns {
  /// One order of one species. `t` is its Tₙ, `scattered` its share of the power that lone
  /// particles scatter, and `returned` its near return, with the constant.
  void add(int n, double density, double t, double scattered, double returned) {
    const double count = (n == 0 ? 2 : 4) * density;
    shares += count * t, near_shares += count * t * returned;
    losses += count * scattered, near_losses += count * scattered * returned;
  }
  double shares = 0, near_shares = 0, losses = 0, near_losses = 0;
  double distant = 0;  ///< η |k*|²
};

Returns solid_returns(const Material& material, int order, int wave) {
  const Microstructure& structure = *material.structure;
  const Medium& host = material.host;
  order = std::max(order, 2);
  std::vector<Response> responses;
  for (const Particle& particle : material.particles) responses.emplace_back(particle, host, order);
  Returns sums;
  for (int s = 0; s < material.species(); ++s) {
    const Response& own = responses[s];
    RealVector returned(order + 1);
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const double covered = structure.density(t) * pi * square(contact / 2);
      const TwinLadders h =
          outgoing_twins(host.wavenumber * contact, host.shear_wavenumber * contact, 2 * order);
      const double through_monopole = solid_monopole_factor * covered;
      returned[0] += through_monopole * monopole_bounce(own, responses[t], wave, h, contact);
      returned[2] +=
          through_monopole * monopole_bounce(responses[t], own, pressure_wave, h, contact);
      for (int n = 1; n <= order; ++n)
        returned[n] +=
            solid_multipole_factor * covered * same_order_bounce(own, responses[t], n, h, contact);
    }
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      const Eigen::Matrix2cd t = own.block(n);
      sums.add(n, structure.density(s), std::abs(t(wave, wave)), t.col(wave).squaredNorm(),
               returned[n]);
      strongest = std::max(strongest, std::abs(own.strongest(n).value()));
    }
    sums.distant += structure.density(s) * square(strongest) /
                    std::norm(host.shear_wavenumber / host.wavenumber_of(wave));
  }
  return sums;
}

Returns fluid_returns(const Material& material, int order) {
  const Microstructure& structure = *material.structure;
  const std::vector<Response> responses = material.responses(order);
  const auto size = [](const Wide& value) { return std::abs(value.value()); };
  Returns sums;
  for (int s = 0; s < material.species(); ++s) {
    RealVector returned(order + 1);
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const double covered = structure.density(t) * pi * square(contact / 2);
      const WideVector h = hankel(material.host.wavenumber * contact, 2 * order);
      for (int n = 0; n <= order; ++n) {
        const double bounce = size(responses[s].t(n) * responses[t].t(n) * h[2 * n] * h[2 * n]);
        returned[n] += (n == 0 ? monopole_factor : multipole_factor) * covered * bounce;
      }
    }
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      const double t = size(responses[s].t(n));
      sums.add(n, structure.density(s), t, square(t), returned[n]);
      strongest = std::max(strongest, t);
    }
    sums.distant += structure.density(s) * square(strongest);
  }
  return sums;
}

}  // namespace

Complex paper_error(const Material& material, int order, const Root& root) {
  const Returns sums = material.host.is_solid() ? solid_returns(material, order, int(root.parity))
                                                : fluid_returns(material, order);
  const double size = std::abs(root.wavenumber), distant = sums.distant / square(size);
  const double of_real = (sums.near_shares + far_factor * sums.shares * distant) / size;
  const Microstructure& structure = *material.structure;
  const Complex k = reference_wavenumber(material.host, root.parity);
  double covered = 0;
  for (int s = 0; s < material.species(); ++s)
    covered += structure.density(s) * pi * square(structure.pair(s, s).contact() / 2);
  const double slowing = std::min(size / std::abs(k), most_slowing);
  const double by_neighbours = (material.host.is_solid() ? solid_loss_factor : loss_factor) *
                               std::pow(slowing, 4) * sums.near_losses / size;
  const double change = std::min(
      0.7 * std::abs(root.shift / (k * k)) +
          sums.shares / square(size) * (1 - hard_disc_compressibility(std::min(covered, 1.0))),
      1.0);
  const double scattered = std::min(std::abs(root.wavenumber.imag()), sums.losses / size);
  const double by_medium =
      change * scattered / (1 + std::norm(k * structure.typical_contact() / 2.0));
  const double absorbed = std::max(root.wavenumber.imag() - k.imag() - scattered, 0.0);
  const double by_absorption =
      absorbed > 0 ? of_real * std::min(2 * absorbed / std::abs(root.wavenumber - k), 1.0) : 0;
  return {of_real, by_neighbours + by_medium + by_absorption};
}

std::array<double, 2> relative_errors(Complex wavenumber, Complex error) {
  const double size = std::abs(wavenumber);
  return {
      error.real() / std::max(std::abs(wavenumber.real()), least_real_share * size),
      error.imag() / std::max(std::abs(wavenumber.imag()) + error.imag(), negligible_loss * size)};
}

}  // namespace meanwave
