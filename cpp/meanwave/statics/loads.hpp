// Uniform loads on a static scene, and the moduli that follow from the particles' answers.
//
// In a harmonic problem the loads are the gradients along x and y. In plane strain they are the
// dilatation θ, the shear d = ε_xx − ε_yy, a stretch along z under which the host contracts freely,
// and the shear γ = 2ε_xy. The host's moduli are diagonal in these, so a nearly incompressible one
// loses no digits. Moduli, stresses and mean strains are returned in Voigt's xx, yy, zz and xy.
//
// A particle's polarisation p is its stress less the host's stiffness
// times its strain, integrated over it. By reciprocity, Σ p is the form Bᵀ A⁻¹ B of the loads.
//
// In a round specimen with the polarisation τ per area, the mean strain is the applied one less
// Pτ, where P is Hill's (1965) tensor for a disc. The moduli are then the host's plus
// τ (applied − Pτ)⁻¹.
#pragma once

#include "meanwave/statics/static_scene.hpp"

namespace meanwave {

/// A matrix between loads.
using LoadMatrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 4, 4>;

/// What one particle does under each load, which is a column.
struct LoadedParticle {
  LoadMatrix dipoles;  ///< the amplitudes of its dipole channels, times its radius
  LoadMatrix polarisation;
  LoadMatrix stress;  ///< the mean over it
};

class Loads {
 public:
  /// Both must outlive this.
  Loads(const StaticScene& scene, const Configuration& configuration);

  int size() const { return int(host_.rows()); }
  /// In a fluid, they are the inverse of the density.
  LoadMatrix host_moduli() const { return in_voigt(host_); }
  Border border() const;
  /// The sum over the particles, from the form of the border.
  LoadMatrix polarisation(const ComplexMatrix& form) const;
  /// From its part of the border's solution.
  LoadedParticle particle(int j, const ComplexMatrix& solution) const;

  /// The strains across z that drive the dipole channels of a unit radius by these amounts.
  LoadMatrix strains_of(const LoadMatrix& drives) const;
  LoadMatrix mean_strain(const LoadMatrix& applied, const LoadMatrix& per_area) const;
  /// `per_area` is τ, under the loads that `applied` holds.
  LoadMatrix moduli(const LoadMatrix& applied, const LoadMatrix& per_area) const;

 private:
  LoadMatrix mean_load(const LoadMatrix& applied, const LoadMatrix& per_area) const;
  LoadMatrix in_voigt(const LoadMatrix& moduli) const;
  /// How each load drives the dipole channels of a particle, over its radius.
  LoadMatrix drives_of(int particle) const;
  /// The polarisation along z that no dipole carries.
  LoadMatrix axial_polarisation(int particle) const;
  double radius(int particle) const { return scene_.radii[configuration_.kinds[particle]]; }

  const StaticScene& scene_;
  const Configuration& configuration_;
  LoadMatrix host_, hill_;
  LoadMatrix to_voigt_, from_voigt_;  ///< for strains
  LoadMatrix drives_, strains_;       ///< of a particle of the host, and their inverse
  Complex reciprocity_;               ///< the polarisation of a unit dipole under a unit drive
  double unit_;                       ///< a length, which keeps the border of size 1
};

LoadMatrix inverse_of(const LoadMatrix& matrix);
/// The largest change of an entry Cᵢⱼ, over √(Cᵢᵢ Cⱼⱼ).
double relative_change(const LoadMatrix& moduli, const LoadMatrix& earlier);

}  // namespace meanwave
