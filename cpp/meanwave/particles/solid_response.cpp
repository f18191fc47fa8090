#include "meanwave/particles/solid_response.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// The mixed basis loses the square of a shear wave's decay across a particle.
constexpr double most_host_nepers = 7;
/// A strengthened unknown gets this share of ka, but at most so many times its own strength.
constexpr double usual_strength = 0.3, most_strengthening = 1e3;

const Particle& checked_in_solid(const Particle& particle, const Medium& host, int order) {
  if (order < 0) fail("order must not be negative, got ", order);
  if (!(particle.radius() > 0)) fail("a particle's radius must be positive");
  if (!(std::abs(host.wavenumber) < std::abs(host.shear_wavenumber)))
    fail("the host must be a solid whose shear waves are slower than its pressure waves");
  require_modest_size(host.shear_wavenumber, particle.radius());
  if (const double nepers = host.shear_wavenumber.imag() * particle.radius();
      nepers > most_host_nepers) {
    fail("the host's shear wave decays by ", nepers, " nepers across a particle's radius, and the ",
         "limit is ", most_host_nepers, "; such a host acts as a fluid, so give it as one");
  }
  return particle;
}

}  // namespace

SolidResponse::SolidResponse(Particle particle, const Medium& host, int order,
                             int strengthened_order)
    : particle_(std::move(particle)),
      stack_(checked_in_solid(particle_, host, order), host, order) {
  for (const int wave : {pressure_wave, shear_wave})
    scales_[wave] = wave_scales(host.wavenumber_of(wave) * particle_.radius(), order);
  const double size = std::min(std::abs(host.wavenumber) * particle_.radius(), 1.0);
  for (int n = 0; n <= order; ++n) {
    orders_.push_back(factored(n, n == strengthened_order ? usual_strength * size : 0));
    if (!orders_[n].mixing.allFinite() || !orders_[n].own.allFinite())
      fail("the particle's T-matrix overflows: the host is too lossy");
  }
}

// One step of symmetric elimination with a real multiplier, after O₁ and O₂ are made equally large.
// Small entries keep their digits, which matters: a particle's inertia enters as (ka)² of the rest.
SolidResponse::Order SolidResponse::factored(int n, double least_strength) const {
  const WideMatrix& response = stack_.response(n);
  const auto raised = [&](double strength) {
    return std::max(strength, std::min(least_strength, most_strengthening * strength));
  };
  if (n == 0) {
    Order order{Eigen::Matrix2d::Zero(), Eigen::Matrix2cd::Identity()};
    for (const int j : {0, 1}) {
      const Complex t = response.at[j][j].value();
      if (std::norm(t) == 0) continue;
      order.mixing(j, j) = raised(std::sqrt(std::abs(t)));
      order.own(j, j) = square(order.mixing(j, j)) / t;
    }
    return order;
  }
  const auto sizes = stack_.outgoing_sizes(n);
  Eigen::Matrix2cd t;
  Eigen::Matrix2d mixing = Eigen::Matrix2d::Zero();
  for (const int i : {0, 1}) {
    mixing(i, i) = 1 / sizes[i].value().real();
    for (const int j : {0, 1})
      t(i, j) = ((response.at[i][j] + response.at[j][i]) * sizes[i] * sizes[j] * 0.5).value();
  }
  const auto change = [&](const Eigen::Matrix2d& forwards, const Eigen::Matrix2d& back) {
    t = (back * t * back.transpose()).eval(), mixing *= forwards;
  };
  if (std::abs(t(0, 1)) > 2 * t.diagonal().cwiseAbs().maxCoeff()) {
    const Eigen::Matrix2d turn = Eigen::Matrix2d{{1, 1}, {1, -1}} / std::numbers::sqrt2;
    change(turn, turn);
  }
  // The pivot goes last, because D⁻¹ then has it first, where the solvers need no pivoting.
  if (const Eigen::Matrix2d swap{{0, 1}, {1, 0}}; std::abs(t(0, 0)) > std::abs(t(1, 1)))
    change(swap, swap);
  const double pivot = std::abs(t(1, 1)), rounding = 1e-16 * std::abs(t(0, 0));
  if (!(pivot > 1e-200)) return {0 * t.real(), Eigen::Matrix2cd::Identity()};
  const double multiplier = (t(0, 1) / t(1, 1)).real();
  change(Eigen::Matrix2d{{1, multiplier}, {0, 1}}, Eigen::Matrix2d{{1, -multiplier}, {0, 1}});
  const double rest = std::max({std::abs(t(0, 0)), std::norm(t(0, 1)) / pivot, rounding, 1e-200});
  const Eigen::Vector2d strengths{raised(std::sqrt(rest)), std::sqrt(pivot)};
  change(strengths.asDiagonal(), strengths.cwiseInverse().asDiagonal());
  const auto determinant = [&] { return t(0, 0) * t(1, 1) - t(0, 1) * t(0, 1); };
  if (std::abs(determinant()) < 1e-10) t(0, 0) += 1e-9;
  return {mixing, Eigen::Matrix2cd{{t(1, 1), -t(0, 1)}, {-t(0, 1), t(0, 0)}} / determinant()};
}

Eigen::Matrix2d SolidResponse::shares(int n) const {
  const Eigen::Matrix2d& mixing = orders_[n].mixing;
  return n > 0 ? mixing : Eigen::Matrix2d{{0, 0}, {mixing(0, 0), mixing(1, 1)}};
}

Eigen::Matrix2d SolidResponse::potentials(int n) const {
  return Eigen::Matrix2d{{1, n > 0 ? 1.0 : 0.0}, {0, -1}} * orders_[n].mixing;
}

// The unknowns x are driven by Mᵀρ = D⁻¹x, and a displacement u makes ρ₂ = a u/√2.
Eigen::RowVector2cd SolidResponse::displacement_shares() const {
  const Eigen::Matrix2d& m = orders_.at(1).mixing;
  const double determinant = m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
  if (determinant == 0) return Eigen::RowVector2cd::Zero();
  return std::numbers::sqrt2 / (particle_.radius() * determinant) *
         Eigen::RowVector2d{-m(0, 1), m(0, 0)} * own(1);
}

WideMatrix SolidResponse::between_potentials(int n) const {
  const Wide p = scales_[pressure_wave][n], s = scales_[shear_wave][n], mixed = n > 0 ? p : 0.0;
  return WideMatrix{{{p, mixed}, {0.0, -s}}} * stack_.response(n) *
         WideMatrix{{{p, 0.0}, {mixed, -s}}};
}

Eigen::Matrix2cd SolidResponse::t(int n) const {
  const WideMatrix t = between_potentials(std::abs(n));
  const Complex converted =
      (n > 0 ? 0.5 : -0.5) * imaginary_unit * (t.at[0][1] + t.at[1][0]).value();
  return Eigen::Matrix2cd{{t.at[0][0].value(), -converted}, {converted, t.at[1][1].value()}};
}

Wide SolidResponse::strongest(int n) const {
  const WideMatrix t = between_potentials(n);
  const auto level = [](const Wide& value) { return value.log().real(); };
  return std::ranges::max({t.at[0][0], t.at[0][1], t.at[1][1]}, {}, level).abs();
}

// An unknown x is driven by Mᵀρ = D⁻¹x, where ρ holds the amplitudes of R₁ and R₂.
std::vector<Eigen::Matrix2cd> SolidResponse::interior_excess(double r) const {
  const std::vector<WideMatrix> excess = stack_.interior_excess(r);
  std::vector<Eigen::Matrix2cd> result(excess.size(), Eigen::Matrix2cd::Zero());
  for (int n = 0; n <= order(); ++n) {
    Eigen::Matrix2d m = orders_[n].mixing;
    if (m.isZero(0)) continue;
    for (const int j : {0, 1}) m(j, j) += n == 0 && m(j, j) == 0;  // its x is zero
    const WideMatrix each =
        excess[n] * WideMatrix{{{m(0, 0), m(1, 0)}, {m(0, 1), m(1, 1)}}}.inverse();
    for (const int i : {0, 1}) result[n].row(i) << each.at[i][0].value(), each.at[i][1].value();
    result[n] *= own(n);
  }
  return result;
}

WideVector strongest_by_order(const Particle& particle, const Medium& host, int order) {
  const auto of = [&](const auto& response) {
    WideVector sizes;
    for (int n = 0; n <= order; ++n) sizes.push_back(response.strongest(n));
    return sizes;
  };
  return host.is_solid() ? of(SolidResponse(particle, host, order))
                         : of(Response(particle, host, order));
}

}  // namespace meanwave
