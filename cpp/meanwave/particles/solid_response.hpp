// A round particle's response in a solid host, and the unknowns that solvers use for it.
//
// Each order has two families that do not mix: P as cos nθ with S as −sin nθ, and P as sin nθ with
// S as cos nθ. Both have the symmetric response t of solid_stack.hpp. It is written t = M D Mᵀ,
// with a real M and a D whose entries are of size 1. An unknown is a column of M, so that the
// Foldy-Lax matrix is balanced at any frequency, and has D⁻¹ on its diagonal.
//
// A particle's channels are P and S at order 0, and then, at each order, both families of the first
// unknown and both of the second.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/particles/solid_stack.hpp"

namespace meanwave {

inline constexpr int pressure_wave = 0, shear_wave = 1;

/// At order 0, each of the two unknowns is in the family of its own number.
constexpr int solid_channel(int n, int unknown, int family) {
  return n == 0 ? unknown : 4 * n - 2 + 2 * unknown + family;
}

class SolidResponse {
 public:
  /// The unknowns of `strengthened_order` are scaled up, so that a solver that works to a tolerance
  /// finds them even if they hardly scatter.
  SolidResponse(Particle particle, const Medium& host, int order, int strengthened_order = -1);

  const Particle& particle() const { return particle_; }
  int order() const { return length(orders_) - 1; }

  /// Tₙ between the potentials, as (scattered, incident).
  Eigen::Matrix2cd t(int n) const;
  /// The largest entry of Tₙ.
  Wide strongest(int n) const;

  /// D⁻¹
  const Eigen::Matrix2cd& own(int n) const { return orders_[n].own; }
  /// The shares of O₁ and O₂ in each unknown. Order 0 is written with O₂ = (1, −1) too: the part
  /// that is not wanted vanishes in that family.
  Eigen::Matrix2d shares(int n) const;
  /// The amplitudes (a, b) of each unknown, over the scales νₙ.
  Eigen::Matrix2d potentials(int n) const;
  /// The displacement that falls on the centre, from the two unknowns of order 1 in one family.
  /// It is zero if they do not tell it.
  Eigen::RowVector2cd displacement_shares() const;
  /// νₙ(ka) of one wave type, for n = 0 … order.
  const WideVector& scales(int wave) const { return scales_[wave]; }
  /// As SolidStack::interior_excess, with a column for each unknown.
  std::vector<Eigen::Matrix2cd> interior_excess(double r) const;

 private:
  struct Order {
    Eigen::Matrix2d mixing;
    Eigen::Matrix2cd own;
  };
  Order factored(int n, double least_strength) const;
  WideMatrix between_potentials(int n) const;

  Particle particle_;
  SolidStack stack_;
  std::array<WideVector, 2> scales_;
  std::vector<Order> orders_;
};

/// The largest entry of each Tₙ, for n = 0 … order, in a fluid or a solid host.
WideVector strongest_by_order(const Particle& particle, const Medium& host, int order);

}  // namespace meanwave
