// Elastic layers, bonded to each other, between two fluids.
//
// Let the displacement be (u cos nθ, v sin nθ)/ω², and e = u + n v. The state
//
//   Y = (r u, r e, r² σ_rr/μ, n r² σ_rθ/μ)
//
// has two solutions that suit what lies inside, and the outer face picks the one without shear.
// With s = k_t r, the potentials P(k_l r) cos nθ and S(k_t r) sin(nθ)/n, and ′ = r d/dr,
//
//   Y₀ = P′ + S                  Y₂ = (2n² − s²) P − 2P′ + 2(S′ − S)
//   Y₁ = Y₀ − n² P − S′          Y₃ = 2n² (P − P′) + (s² − 2n²) S + 2S′.
//
// For s < n the two potentials give nearly one displacement, and Bessel functions lose digits as
// 1/s². There a rod takes their difference in closed form, and a shell sums the Taylor series of
//
//   Y₀′ = Y₀ + d                             d = β Y₂ − (1 − 2β) Y₁,    β = k_l²/k_t²
//   Y₁′ = 2Y₁ + d + Y₃ + (n² − 1) Y₀         h = (1 − 2β) Y₂ + 4(1 − β) Y₁
//   Y₂′ = Y₂ + h − Y₃ − s² Y₀
//   Y₃′ = n² h − s² (Y₁ − Y₀),
//
// in which a rigid shift has exactly no stress, and a thin wall keeps its stiffness.
#pragma once

#include <optional>
#include <span>

#include "meanwave/particles/particle.hpp"
#include "meanwave/particles/radial_waves.hpp"

namespace meanwave {

/// What a solid shares with a fluid: p, and r (∂p/∂r)/ρ, which is r u.
struct WettedFace {
  Wide pressure, motion;
};

class BondedSolids {
 public:
  /// An inner radius of zero makes the first layer a rod.
  BondedSolids(std::span<const Layer> solids, double inner_radius, int order);

  struct Solution {
    WettedFace outer;
    Wide share;  ///< of the inner face's values
    /// The factor that scaling has put on `outer`. Without it, `outer` is smooth in the frequency.
    Wide scaling;
    /// For each layer, the waves of minus the mean normal stress, which travel with k_l.
    std::vector<Amplitudes> pressures;
  };
  /// Without an inner face, the solid is clamped there.
  Solution cross(int n, std::optional<WettedFace> inner) const;

  struct Face {
    RadialWaves longitudinal, shear;
  };
  struct Shell {
    Layer layer;
    double inner_radius;
    std::optional<Face> inner;
    Face outer;
  };

 private:
  std::vector<Shell> shells_;
};

}  // namespace meanwave
