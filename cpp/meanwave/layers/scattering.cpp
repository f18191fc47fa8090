#include "meanwave/layers/scattering.hpp"

#include <Eigen/LU>

namespace meanwave {

// Unused ports are padded, since Eigen inverts a fixed 3 × 3 matrix in closed form.
PortBlock with_echoes(const PortBlock& round_trip, const PortBlock& waves) {
  const auto size = round_trip.rows();
  Eigen::Matrix3cd system = Eigen::Matrix3cd::Identity();
  system.topLeftCorner(size, size) -= round_trip;
  // A guided wave that nothing excites may be met exactly, as a plate's SH wave is at β = k.
  if (system.determinant() == 0.0) system.diagonal().array() += 1e-14;
  return system.inverse().eval().topLeftCorner(size, size).lazyProduct(waves);
}

ComplexMatrix with_echoes(const ComplexMatrix& round_trip, const ComplexMatrix& waves) {
  ComplexMatrix augmented(waves.rows(), waves.rows() + waves.cols());
  augmented << -round_trip, waves;
  augmented.diagonal().array() += 1;
  return solve_augmented(std::move(augmented));
}

}  // namespace meanwave
