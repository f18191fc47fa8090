// How a round particle of concentric layers answers a static field in its host.
//
// With w = x + iy about the centre and a the radius, a harmonic field is a sum of the regular terms
// Re r (w/a)ⁿ and the outgoing ones Re o (a/w)ⁿ. A particle answers o = t r̄.
//
// Plane strain has the potentials φ and ψ of Muskhelishvili (1953). On the rim, with
// χ = ψ + a²φ′/w and κ = 1 + 2μ/k, the displacement is (κφ − χ̄)/2μ and the force on an arc is
// φ + χ̄. At the angular order m, the outgoing terms φ = α (a/w)ᵐ⁻¹ and χ = β (a/w)ᵐ⁺¹ answer the
// regular terms χ = C (w/a)ᵐ⁻¹ and φ = A (w/a)ᵐ⁺¹ through a 2 × 2 matrix. Each amplitude of a power
// n is multiplied by √n, which makes that matrix symmetric. No particle feels a net force or
// torque, so the order 1 has only β, and the order 0 only a real β.
//
// The i of the plane is not that of a lossy modulus. Each amplitude is kept as two real terms, a
// cosine and a sine, whose own coefficients may be complex.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// A medium that is isotropic across z, by Hill's five moduli. A fluid has no shear moduli, and a
/// void has nothing.
struct Phase {
  Complex density = 0;
  Complex bulk = 0, shear = 0;  ///< in plane strain: C11 = bulk + shear, and C12 = bulk − shear
  Complex cross = 0, axial = 0, axial_shear = 0;  ///< C13, C33 and C44

  /// So heavy and so stiff that it stands for a fixed rod.
  static Phase rigid() { return {1e100, 1e100, 1e100, 0, 1e100, 1e100}; }
  bool is_solid() const { return shear != 0.0; }
  Complex kolosov() const { return 1.0 + 2.0 * shear / bulk; }
  bool operator==(const Phase&) const = default;
};

struct Inclusion {
  struct Shell {
    double radius;  ///< the outer one
    Phase phase;
  };
  std::vector<Shell> shells;  ///< from the inside out

  double radius() const { return shells.back().radius; }
  /// Whether they differ only in size, and so have the same responses.
  bool is_similar(const Inclusion& other) const {
    return std::ranges::equal(shells, other.shells, [&](const Shell& own, const Shell& its) {
      return own.phase == its.phase && own.radius / radius() == its.radius / other.radius();
    });
  }

  /// The one phase that acts like it under a pressure and a stretch along z. Its density is the
  /// inertia across z. It has no shear moduli.
  Phase equivalent() const;
  /// The inertia along z. A fluid slips, and so leaves itself and all within it behind.
  Complex axial_density() const;

  /// t of the order n, for the pressure in a fluid host. A solid layer moves as a whole.
  Complex flow_response(const Phase& host, int n) const;
  /// t of the order n, for the displacement along z in a solid host.
  Complex antiplane_response(const Phase& host, int n) const;
  /// (α, β) from (C, A), at the order m ≥ 1.
  Eigen::Matrix2cd plane_response(const Phase& host, int m) const;
};

}  // namespace meanwave
