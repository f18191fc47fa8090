#include "meanwave/statics/static_scene.hpp"

#include <Eigen/LU>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/statics/static_equations.hpp"

namespace meanwave {
namespace {

/// No response is weaker, so that each has an inverse.
constexpr double weakest_response = 1e-14;
/// A dipole gives a particle's mean stress, so the solver must find it even if it is weak.
constexpr double least_dipole_weight = 1e-3;
/// A stretch along z drives a particle by Δl/Δk, and the square of that cancels later. So Δk is
/// kept above this share of Δl, where the change and the rounding are alike.
constexpr double least_bulk_contrast = 1e-8;

/// Replaces T by D⁻¹, and returns s. The squares of s are at least `weights`.
Eigen::Vector2d balance(Eigen::Matrix2cd& t, const Eigen::Vector2d& weights) {
  for (const int i : {0, 1}) {
    if (t.row(i).cwiseAbs().maxCoeff() < weakest_response) t(i, i) = weakest_response;
  }
  if (std::abs(t.determinant()) < 1e-15 * std::norm(t(0, 1))) t.diagonal() *= 1 + 1e-14;
  const Eigen::Vector2d scales = t.cwiseAbs().rowwise().maxCoeff().cwiseMax(weights).cwiseSqrt();
  t = scales.asDiagonal() * t.inverse().eval() * scales.asDiagonal();
  return scales;
}

}  // namespace

StaticScene::StaticScene(Statics problem, const Composite& composite, int order)
    : AnyScene(order, composite.radii()),
      problem(problem),
      host(composite.host),
      translation(RealMatrix::Zero(order + 2, order + 2)) {
  const bool is_plane = problem == Statics::plane;
  if (is_plane) channels.push_back({0, 1, true, false});
  for (int m = 1; m <= order; ++m) {
    for (const bool is_beta : {false, true}) {
      const int power = !is_plane ? m : is_beta ? m + 1 : m - 1;
      if (power == 0 || (is_beta && !is_plane)) continue;
      for (const bool is_sine : {false, true}) channels.push_back({m, power, is_beta, is_sine});
    }
  }
  for (int n = 1; n <= order + 1; ++n) {
    double factorials = n;
    for (int m = 1; m <= order + 1; factorials *= double(n + m) / m, ++m)
      translation(n, m) = alternating(n) * factorials / std::sqrt(n * m);
  }
  const std::vector<Inclusion>& inclusions = composite.inclusions;
  for (int kind = 0; kind < length(inclusions); ++kind) {
    check_interrupt();
    const bool is_known = kind > 0 && inclusions[kind].is_similar(inclusions[kind - 1]);
    responses.push_back(is_known ? responses.back() : response_of(inclusions[kind]));
    strongest = std::max(strongest, std::ranges::max(responses.back().scales));
    largest_radius = std::max(largest_radius, radii[kind]);
  }
}

StaticResponse StaticScene::response_of(const Inclusion& inclusion) const {
  StaticResponse response;
  std::vector<Eigen::Vector2d> scales;
  for (int m = 0; m <= order; ++m) {
    Eigen::Matrix2cd t = Eigen::Matrix2cd::Zero();
    Eigen::Vector2d weights(m == wave_types() ? least_dipole_weight : 0, 0);
    if (m > 0 && problem == Statics::flow) t(0, 0) = inclusion.flow_response(host, m);
    if (m > 0 && problem == Statics::antiplane) t(0, 0) = inclusion.antiplane_response(host, m);
    if (m > 0 && problem == Statics::plane) t = inclusion.plane_response(host, m);
    if (m == 0 && problem == Statics::plane) {
      const Phase inside = inclusion.equivalent();
      const Complex cross = inside.cross - host.cross;
      const double least = std::max(least_bulk_contrast * std::abs(cross),
                                    100 * weakest_response * std::abs(host.bulk));
      const Complex bulk =
          std::abs(inside.bulk - host.bulk) < least ? least : inside.bulk - host.bulk;
      const Complex per_modulus = 2.0 * host.shear / (host.bulk * (host.bulk + bulk + host.shear));
      t(1, 1) = bulk * per_modulus;
      response.drive = cross / bulk - host.cross / host.bulk;
      response.axial = inside.axial - host.axial - cross * cross / bulk;
      weights[1] = std::clamp(std::abs(cross * per_modulus), least_dipole_weight, 1.0);
    }
    if (!t.allFinite()) {
      fail("a particle resonates at the order ", m,
           ", where its density is minus the host's; give it some loss");
    }
    scales.push_back(balance(t, weights));
    response.blocks.push_back(t);
  }
  for (const StaticChannel& channel : channels)
    response.scales.push_back(scales[channel.order][channel.is_beta]);
  return response;
}

std::unique_ptr<Equations> StaticScene::equations() const {
  return std::make_unique<StaticEquations>(*this);
}

std::span<const int> dipole_channels(Statics problem) {
  static constexpr int of_plane[] = {0, 3, 4}, of_harmonic[] = {0, 1};
  if (problem == Statics::plane) return of_plane;
  return of_harmonic;
}

}  // namespace meanwave
