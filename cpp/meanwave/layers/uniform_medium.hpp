// A uniform medium of any symmetry, as the system of equations that carries a state along x
// (Stroh, 1962). ports.hpp defines the states.
//
// With Qᵢₖ = Cᵢₓₖₓ, Rᵢₖ = Cᵢₓₖᵧ and Tᵢₖ = Cᵢᵧₖᵧ, Hooke's law and the balance of momentum are
//
//   u′ = Q⁻¹ (σ − iβ R u),        σ′ = (β² T − ρ) u − iβ Rᵀ u′.
#pragma once

#include "meanwave/layers/ports.hpp"

namespace meanwave {

using Stiffness = Eigen::Matrix<Complex, 6, 6>;

class UniformMedium {
 public:
  /// A solid, in Voigt's order, turned about x by `angle` from z towards y. Its inertia along its
  /// own z may differ from that across it.
  UniformMedium(const Stiffness& stiffness, Complex density, Complex axial_density, double angle);
  /// A fluid, whose density is a tensor in x and y.
  UniformMedium(const Eigen::Matrix2cd& density, Complex bulk_modulus);

  States system(double omega, Complex beta) const;
  bool is_solid() const { return along_x_.rows() > 1; }
  /// Rough values, to choose scales by.
  double density() const { return density_; }
  double least_speed() const { return least_speed_; }

 private:
  /// A solid's Q⁻¹, R, T and ρ. A fluid's equations have the same form with u and σ exchanged, in
  /// which the inverse density stands for the stiffness, and the compressibility for the density.
  PortBlock along_x_, mixed_, along_y_, inertia_;
  double density_, least_speed_;
};

/// Takes a vector's components in a ply's own axes to those of the laminate.
Eigen::Matrix3cd turn_about_x(double angle);

/// The complex speeds of the three plane waves along a unit vector, fastest first.
Eigen::Vector3cd plane_wave_speeds(const Stiffness& stiffness, Complex density,
                                   Complex axial_density, const Eigen::Vector3d& direction);

}  // namespace meanwave
