#include "meanwave/statics/inclusion.hpp"

#include <Eigen/LU>

namespace meanwave {
namespace {

Complex contrast_of(Complex inner, Complex outer) { return (inner - outer) / (inner + outer); }

/// The density or the shear modulus of a uniform disc that acts like a coated one. `share` is
/// (inner radius/outer radius)²ⁿ.
Complex coated(Complex inner, Complex coating, double share) {
  const Complex sum = inner + coating, difference = share * (inner - coating);
  return coating * (sum + difference) / (sum - difference);
}

/// The density of the uniform disc of fluid that acts like the inclusion at the order n.
Complex flow_density(const Inclusion& inclusion, int n) {
  Complex density = 0;
  double inner = 0;
  for (const auto& [radius, phase] : inclusion.shells) {
    const double share = std::pow(inner / radius, 2 * n);
    if (phase.is_solid()) {
      density = n == 1 ? share * density + (1 - share) * phase.density : Phase::rigid().density;
    } else {
      density = inner > 0 ? coated(density, phase.density, share) : phase.density;
    }
    inner = radius;
  }
  return density;
}

/// The displacement on a circle, times 2μ, of each regular and of each outgoing term.
std::array<Eigen::Matrix2cd, 2> rim_displacements(const Phase& phase) {
  return {Eigen::Vector2cd(-1, phase.kolosov()).asDiagonal(),
          Eigen::Vector2cd(phase.kolosov(), -1).asDiagonal()};
}

/// In this phase, of an inside whose force is `rigidity` times twice its displacement.
Eigen::Matrix2cd response_in(const Phase& phase, const Eigen::Matrix2cd& rigidity) {
  const auto [regular, outgoing] = rim_displacements(phase);
  const Eigen::Matrix2cd own = phase.shear * Eigen::Matrix2cd::Identity();
  return (own - rigidity * outgoing).inverse() * (rigidity * regular - own);
}

}  // namespace

// Hashin and Rosen's (1964) composite cylinder, one layer at a time.
Phase Inclusion::equivalent() const {
  Phase inside;
  double inner = 0;
  for (const auto& [radius, phase] : shells) {
    const double share = square(inner / radius);
    const Complex bulk = inside.bulk - phase.bulk, cross = inside.cross - phase.cross;
    const Complex longitudinal = phase.bulk + phase.shear;
    const Complex scale = inner > 0 ? share / (longitudinal + (1 - share) * bulk) : 0;
    inside.bulk = phase.bulk + scale * longitudinal * bulk;
    inside.cross = phase.cross + scale * longitudinal * cross;
    inside.axial = share * inside.axial + (1 - share) * (phase.axial - scale * cross * cross);
    inner = radius;
  }
  inside.density = flow_density(*this, 1);
  return inside;
}

Complex Inclusion::axial_density() const {
  Complex mass = 0;
  double inner = 0;
  for (const auto& [radius, phase] : shells) {
    mass = phase.is_solid() ? mass + phase.density * (square(radius) - square(inner)) : 0;
    inner = radius;
  }
  return mass / square(radius());
}

Complex Inclusion::flow_response(const Phase& host, int n) const {
  return contrast_of(flow_density(*this, n), host.density);
}

Complex Inclusion::antiplane_response(const Phase& host, int n) const {
  Complex modulus = 0;
  double inner = 0;
  for (const auto& [radius, phase] : shells) {
    modulus =
        phase.is_solid() ? coated(modulus, phase.axial_shear, std::pow(inner / radius, 2 * n)) : 0;
    inner = radius;
  }
  return -contrast_of(modulus, host.axial_shear);
}

// Above the order 0 a fluid's pressure is zero, so it is a void, whatever it holds.
Eigen::Matrix2cd Inclusion::plane_response(const Phase& host, int m) const {
  Eigen::Matrix2cd rigidity = Eigen::Matrix2cd::Zero();
  double inner = 0;
  for (const auto& [radius, phase] : shells) {
    if (phase.is_solid()) {
      // The inside's response, with its terms referred to the shell's outer radius.
      const double low = inner > 0 ? std::pow(inner / radius, m - 1) : 0,
                   high = low * square(inner / radius);
      const Eigen::Matrix2cd outwards{{low, 0}, {(m - 1) * (high - low), high}},
          inwards{{low, (m + 1) * (high - low)}, {0, high}};
      const Eigen::Matrix2cd t = outwards * response_in(phase, rigidity) * inwards;
      const auto [regular, outgoing] = rim_displacements(phase);
      rigidity =
          phase.shear * (Eigen::Matrix2cd::Identity() + t) * (regular + outgoing * t).inverse();
    } else {
      rigidity.setZero();
    }
    inner = radius;
  }
  Eigen::Matrix2cd t = response_in(host, rigidity);
  if (m == 1) return Eigen::Vector2cd(0, t(1, 1)).asDiagonal();
  t(0, 1) = t(1, 0) = std::sqrt((m - 1.0) / (m + 1)) * t(0, 1);
  return t;
}

}  // namespace meanwave
