// The members of Response for a solid host. The response of solid_stack.hpp is symmetric, and is
// written as mixing · D · mixingᵀ, with a real mixing of the outgoing waves O₁ and O₂.
#include "meanwave/base/errors.hpp"
#include "meanwave/particles/response.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// The mixed basis loses the square of a shear wave's decay across a particle.
constexpr double most_host_nepers = 7;
/// A strengthened unknown gets this share of ka, but at most so many times its own strength.
constexpr double usual_strength = 0.3, most_strengthening = 1e3;

void require_solvable(const Medium& host, double radius) {
  if (!(std::abs(host.wavenumber) < std::abs(host.shear_wavenumber)))
    fail("the host must be a solid whose shear waves are slower than its pressure waves");
  require_modest_size(host.shear_wavenumber, radius);
  if (const double nepers = host.shear_wavenumber.imag() * radius; nepers > most_host_nepers) {
    fail("the host's shear wave decays by ", nepers, " nepers across a particle's radius, and the ",
         "limit is ", most_host_nepers, "; such a host acts as a fluid, so give it as one");
  }
}

struct FactoredOrder {
  Eigen::Matrix2d mixing;
  Eigen::Matrix2cd own;  ///< D⁻¹
};

// One step of symmetric elimination with a real multiplier, after O₁ and O₂ are made equally large.
// Small entries keep their digits, which matters: a particle's inertia enters as (ka)² of the rest.
FactoredOrder factored(const SolidStack& stack, int n, double least_strength) {
  const WideMatrix& response = stack.response(n);
  const auto raised = [&](double strength) {
    return std::max(strength, std::min(least_strength, most_strengthening * strength));
  };
  if (n == 0) {
    FactoredOrder order{Eigen::Matrix2d::Zero(), Eigen::Matrix2cd::Identity()};
    for (const int j : {0, 1}) {
      const Complex t = response.at[j][j].value();
      if (std::norm(t) == 0) continue;
      order.mixing(j, j) = raised(std::sqrt(std::abs(t)));
      order.own(j, j) = square(order.mixing(j, j)) / t;
    }
    return order;
  }
  const auto sizes = stack.outgoing_sizes(n);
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

/// Tₙ between the potentials P and S, whose scales at this order are p and s.
WideMatrix between_potentials(const SolidStack& stack, int n, const Wide& p, const Wide& s) {
  const Wide mixed = n > 0 ? p : 0.0;
  WideMatrix t =
      WideMatrix{{{p, mixed}, {0.0, -s}}} * stack.response(n) * WideMatrix{{{p, 0.0}, {mixed, -s}}};
  // The stack writes S with a factor i.
  t.at[1][0] = (t.at[0][1] + t.at[1][0]) * (0.5 * imaginary_unit);
  t.at[0][1] = -t.at[1][0];
  return t;
}

}  // namespace

Eigen::Matrix2d Response::potentials_of(const Eigen::Matrix2d& mixing, int n) {
  return Eigen::Matrix2d{{1, n > 0 ? 1.0 : 0.0}, {0, -1}} * mixing;
}

Eigen::Matrix2d Response::shares_of(const Eigen::Matrix2d& mixing, int n) {
  return n > 0 ? mixing : Eigen::Matrix2d{{0, 0}, {mixing(0, 0), mixing(1, 1)}};
}

void Response::respond_in_solid(int order, int strengthened_order) {
  require_solvable(host_, particle_.radius());
  solid_stack_ = std::make_shared<SolidStack>(particle_, host_, order);
  for (const Wave wave : host_.waves())
    scales_[wave] = wave_scales(host_.wavenumber_of(wave) * particle_.radius(), order);
  const double size = std::min(std::abs(host_.wavenumber) * particle_.radius(), 1.0);
  for (int n = 0; n <= order; ++n) {
    const auto [mixing, own] =
        factored(*solid_stack_, n, n == strengthened_order ? usual_strength * size : 0);
    orders_.push_back(
        {between_potentials(*solid_stack_, n, scales_[pressure_wave][n], scales_[shear_wave][n]),
         own, potentials_of(mixing, n), shares_of(mixing, n)});
  }
}

// The unknowns x are driven by mixingᵀ ρ = D⁻¹ x, where ρ holds the amplitudes of the regular waves
// R₁ and R₂. A displacement u makes ρ₂ = a u/√2.
Eigen::RowVector2cd Response::displacement_shares() const {
  const Eigen::Matrix2d m = orders_.at(1).shares;
  const double determinant = m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
  if (determinant == 0) return Eigen::RowVector2cd::Zero();
  return std::numbers::sqrt2 / (particle_.radius() * determinant) *
         Eigen::RowVector2d{-m(0, 1), m(0, 0)} * Eigen::Matrix2cd(own(1));
}

ComplexMatrix Response::interior_shares_in_solid(Point offset) const {
  const std::vector<WideMatrix> excess = solid_stack_->interior_excess(offset.length());
  const Complex direction = offset.direction();
  ComplexMatrix polar = ComplexMatrix::Zero(2, 2 * (2 * order() + 1));  // u_r and u_θ
  Complex turn = std::numbers::sqrt2;
  for (int n = 0; n <= order(); ++n, turn *= direction) {
    Eigen::Matrix2d m = shares(n);
    if (m.isZero(0)) continue;
    if (n == 0)  // An unknown with no share is zero, so any divisor serves.
      m = Eigen::Vector2d{m(1, 0) + (m(1, 0) == 0), m(1, 1) + (m(1, 1) == 0)}.asDiagonal();
    // (u_r, u_θ/i) per unknown, by ρ = mixing⁻ᵀ D⁻¹ x.
    const auto [at] = excess[n] * WideMatrix{{{m(0, 0), m(1, 0)}, {m(0, 1), m(1, 1)}}}.inverse();
    const Eigen::Matrix2cd each = Eigen::Matrix2cd{{at[0][0].value(), at[0][1].value()},
                                                   {at[1][0].value(), at[1][1].value()}} *
                                  Eigen::Matrix2cd(own(n));
    if (n == 0) {
      polar(0, 0) = each(0, 0), polar(1, 1) = each(1, 1);
      continue;
    }
    for (const int unknown : {0, 1}) {
      const Complex radial = each(0, unknown), tangential = each(1, unknown);
      polar.col(channel_of(2, n, unknown, 0)) << radial * turn.real(), -tangential * turn.imag();
      polar.col(channel_of(2, n, unknown, 1)) << radial * turn.imag(), tangential * turn.real();
    }
  }
  const Eigen::Matrix2d turned{{direction.real(), -direction.imag()},
                               {direction.imag(), direction.real()}};
  return turned.lazyProduct(polar);
}

}  // namespace meanwave
