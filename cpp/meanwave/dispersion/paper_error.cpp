#include "meanwave/dispersion/paper_error.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/model.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// A wave that mostly decays has no useful speed, so its error is relative to this share of |k*|.
constexpr double least_real_share = 0.1;
/// Nobody measures an attenuation below this share of |k*|.
constexpr double negligible_loss = 1e-7;
/// In a viscous host, the theory is refused if it misses more than this share of the drag on a
/// particle.
constexpr double most_missed_drag = 0.1;

/// For each order of `own`, cₙ times the header's near / φ: what returns from a neighbour `other`
/// at the distance `contact`.
RealVector returns_in_fluid(const Response& own, const Response& other, Wave, double contact,
                            const FittedConstants& fitted) {
  const WideVector h = hankel(own.host().wavenumber * contact, 2 * own.order());
  RealVector returns;
  for (int n = 0; n <= own.order(); ++n) {
    returns.push_back((n == 0 ? fitted.monopole_return : fitted.multipole_return) *
                      std::abs((own.t(n) * other.t(n) * h[2 * n] * h[2 * n]).value()));
  }
  return returns;
}

/// The same in a solid, in the basis in which P and S do not cancel at long waves. There a
/// monopole's return comes by way of the neighbour's order 2, which is its shear strain.
RealVector returns_in_solid(const Response& own, const Response& other, Wave wave, double contact,
                            const FittedConstants& fitted) {
  const Medium& host = own.host();
  const TwinLadders h =
      outgoing_twins(host.wavenumber * contact, host.shear_wavenumber * contact, 2 * own.order());
  const auto through_monopole = [&](const Response& monopole, const Response& strained, Wave type) {
    const Complex ladder = (type == pressure_wave ? h.pressure : h.shear)[2].value();
    return fitted.monopole_return * std::abs(monopole.t(0, type, type).value()) *
           strained.potentials(2).row(type).squaredNorm() *
           std::norm(square(strained.particle().radius() / contact) * ladder);
  };
  RealVector returns{through_monopole(own, other, wave)};
  for (int n = 1; n <= own.order(); ++n) {
    const double weight =
        std::pow(own.particle().radius() * other.particle().radius() / square(contact), n) *
        std::exp(std::lgamma(2 * n + 1) - 2 * std::lgamma(n + 1));
    const Complex p = h.pressure[2 * n].value();
    const Eigen::Matrix2cd coupling{{p, p}, {p, h.difference[2 * n].value()}};
    returns.push_back(
        fitted.multipole_return *
        (weight * own.shares(n).transpose() * coupling * other.shares(n)).squaredNorm());
  }
  returns[2] += through_monopole(other, own, pressure_wave);
  return returns;
}

/// The header's sums over species and orders. Each is multiplied by |k*|².
struct ReturnSums {
  double shares = 0, near_shares = 0;  ///< Σ sₙ and Σ sₙ cₙ near
  double losses = 0, near_losses = 0;  ///< the same, with |Tₙ|² in place of |Tₙ|
  double distant = 0;                  ///< η
  double cancelled = 0;  ///< the share of `near_shares` in which the species' Tₙ cancel
};

ReturnSums return_sums(const Material& material, int order, Wave wave) {
  const Microstructure& structure = *material.structure;
  const Medium& host = material.host;
  const auto [returns_between, least_order] =
      host.is_solid() ? std::pair(&returns_in_solid, 2) : std::pair(&returns_in_fluid, 0);
  order = std::max(order, least_order);
  const std::vector<Response> responses = material.responses(order);
  ReturnSums sums;
  ComplexVector signed_shares(order + 1);
  RealVector shares(order + 1), near_shares(order + 1);
  for (int s = 0; s < material.species(); ++s) {
    RealVector nearby(order + 1);
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const RealVector returns =
          returns_between(responses[s], responses[t], wave, contact, constants_of(material));
      for (int n = 0; n <= order; ++n)
        nearby[n] += structure.density(t) * pi * square(contact / 2) * returns[n];
    }
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      const double weight = (n == 0 ? 2 : 4) * structure.density(s);
      const auto size = [&](Wave to, Wave from) {
        return std::abs(responses[s].t(n, to, from).value());
      };
      double share = weight * size(wave, wave), loss = 0;
      for (const Wave other : host.waves()) {
        loss += weight * square(size(other, wave));
        for (const Wave from : host.waves()) strongest = std::max(strongest, size(other, from));
      }
      signed_shares[n] += weight * responses[s].t(n, wave, wave).value();
      shares[n] += share, near_shares[n] += share * nearby[n];
      sums.shares += share, sums.near_shares += share * nearby[n];
      sums.losses += loss, sums.near_losses += loss * nearby[n];
    }
    sums.distant += structure.density(s) * square(strongest) /
                    std::norm(host.wavenumber_of(host.slowest_wave()) / host.wavenumber_of(wave));
  }
  for (int n = 0; n <= order && material.species() > 1; ++n) {
    if (near_shares[n] > 0) {
      sums.cancelled += near_shares[n] / sums.near_shares *
                        std::max(1 - std::abs(signed_shares[n]) / shares[n], 0.0);
    }
  }
  return sums;
}

/// The relative error of T from using ln k for ln k*, in so far as loops do not mend it. It takes
/// Foldy's k*, and so needs no root.
double missed_share_of_t(const Material& material) {
  const Wave wave = material.host.slowest_wave();
  const Complex k = material.host.wavenumber_of(wave);
  const std::vector<Response> responses = material.responses(1);
  double shift = 0, mean_size = 0;  // Σ 4𝔫|T|, and Σ 4𝔫|T|², over the orders that go as ln k
  for (int s = 0; s < material.species(); ++s) {
    const int n = material.host.is_solid() ? 1 : 0;
    // T refers to the centre, so in a lossy host it holds the decay to the surface and back.
    const double decay = std::exp(-2 * k.imag() * material.structure->radius(s));
    const double size = decay * std::abs(responses[s].t(n, wave, wave).value());
    const double share = (n > 0 ? 8 : 4) * material.structure->density(s) * size;
    shift += share, mean_size += share * size;
  }
  return mean_size / (std::norm(k) + shift) * std::log1p(shift / std::norm(k)) / pi;
}

}  // namespace

PaperError paper_error(const Material& material, int order, const Root& root) {
  const FittedConstants& fitted = constants_of(material);
  const Microstructure& structure = *material.structure;
  const ReturnSums sums = return_sums(material, order, root.wave);
  const Complex k = material.host.wavenumber_of(root.wave);
  const double size = std::abs(root.wavenumber), distant = sums.distant / square(size);
  const double of_real = (sums.near_shares + fitted.distant_return * sums.shares * distant) / size;

  const double slowing = std::min(size / std::abs(k), fitted.largest_slowing);
  const double by_neighbours = fitted.return_loss * std::pow(slowing, 4) * sums.near_losses / size;

  const double regularity =
      1 - hard_disc_compressibility(std::min(excluded_fraction(structure), 1.0));
  const double contrast = std::min(fitted.contrast_loss * std::abs(root.shift / (k * k)) +
                                       sums.shares / square(size) * regularity,
                                   1.0);
  const double scattered = std::min(std::abs(root.wavenumber.imag()), sums.losses / size);
  const double by_medium =
      contrast * scattered / (1 + std::norm(k * structure.typical_contact() / 2.0));

  const double absorbed = std::max(root.wavenumber.imag() - k.imag() - scattered, 0.0);
  const double by_absorption =
      absorbed > 0 ? of_real * std::min(2 * absorbed / std::abs(root.wavenumber - k), 1.0) : 0;
  const Complex dilute = part_sizes(root.shift / (2.0 * root.wavenumber));
  const Complex by_own_wave = missed_share_of_t(material) * dilute;
  const Complex of_pairs{of_real, by_neighbours + by_medium + by_absorption};
  // Where it is small, the term for distant particles already stands for it.
  const Complex whole{std::max(of_pairs.real(), by_own_wave.real()),
                      std::max(of_pairs.imag(), by_own_wave.imag())};
  return {whole, by_own_wave + excluded_fraction(structure) * sums.cancelled * of_pairs};
}

void require_separate_boundary_layers(const Material& material) {
  if (!material.host.is_viscous()) return;
  if (const double missed = missed_share_of_t(material); missed > most_missed_drag) {
    fail_with({"viscous-host",
               missed,
               {"give the material as an equivalent fluid, from a model of porous media"}},
              "the host is a viscous fluid, and the particles' boundary layers overlap. Their drag "
              "would be over ",
              std::round(100 * missed), " % off, so no effective wave is given");
  }
}

std::array<double, 2> relative_errors(Complex wavenumber, Complex error) {
  const double size = std::abs(wavenumber);
  return {
      error.real() / std::max(std::abs(wavenumber.real()), least_real_share * size),
      error.imag() / std::max(std::abs(wavenumber.imag()) + error.imag(), negligible_loss * size)};
}

}  // namespace meanwave
