// The layers of a round particle in a solid host, one order at a time.
//
// The displacement is u = ∇P + ∇×(S ẑ). A wave of order n has P = a Zₙ(k_P r) e^{inθ} and
// S = i b Zₙ(k_S r) e^{inθ}. At long waves the two parts have the same leading term, and a
// textbook solve loses (ka)⁻⁴ of its accuracy. So with the scaled functions of twin_ladders.hpp
// the basis is, as (a, b),
//
//   outgoing  O₁ = (1, 0), O₂ = (1, −1)        regular  R₁ = (1, 1), R₂ = (0, −1).
//
// O₂ and R₁ are the combinations that cancel, and tend to the fields of static elasticity. The
// regular basis is dual to the outgoing one under reciprocity, so the response is symmetric. At
// order 0 nothing cancels, and O₂ = (0, −1), R₁ = (1, 0).
#pragma once

#include <array>

#include "meanwave/particles/particle.hpp"

namespace meanwave {

/// A 2 × 2 matrix whose entries may leave the range of a double.
struct WideMatrix {
  Wide at[2][2];

  Wide determinant() const { return at[0][0] * at[1][1] - at[0][1] * at[1][0]; }
  WideMatrix inverse() const;
  friend WideMatrix operator*(const WideMatrix& a, const WideMatrix& b);
};

class SolidStack {
 public:
  /// Throws unless the particle is a stack of layers, a void or a fixed rod.
  SolidStack(const Particle& particle, const Medium& host, int order);

  /// The amplitudes of O₁ and O₂ that each of R₁ and R₂ scatters.
  const WideMatrix& response(int n) const { return shells_.back().orders[n].response; }
  /// The size of the displacement of O₁ and of O₂ on the particle's surface.
  std::array<Wide, 2> outgoing_sizes(int n) const { return sizes_[n]; }
  /// See Response::jost.
  WideVector jost() const;
  /// For each order, the displacement (u_r, u_θ/i) at a distance r from the centre, less that of
  /// the incident wave. The columns are for R₁ and R₂. `r` must lie in a layer.
  std::vector<WideMatrix> interior_excess(double r) const;

 private:
  struct Order {
    WideMatrix response = {};
    WideMatrix inward = {};  ///< from this shell's regular amplitudes to those of the one inside
    Wide drive = 1.0;        ///< in a fluid, its regular amplitude per amplitude of what is inside
  };
  struct Shell {
    Medium medium;
    double
        radius;  ///< where its waves are scaled: its outer radius, or the particle's for the host
    bool mixes;  ///< whether it uses the combinations that cancel
    bool is_hollow = false;  ///< whether a core or another shell lies within it
    std::vector<Order> orders = {};
  };
  class Waves;

  std::vector<Shell> shells_;  ///< from the inside out, and then the host
  std::vector<std::array<Wide, 2>> sizes_;
};

}  // namespace meanwave
