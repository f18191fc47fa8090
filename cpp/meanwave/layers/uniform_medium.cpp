#include "meanwave/layers/uniform_medium.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace meanwave {
namespace {

/// Cᵢⱼₖₗ aⱼ bₗ
Eigen::Matrix3cd contracted(const Stiffness& stiffness, const Eigen::Vector3d& a,
                            const Eigen::Vector3d& b) {
  const auto voigt = [](int i, int j) { return i == j ? i : 6 - i - j; };
  Eigen::Matrix3cd result = Eigen::Matrix3cd::Zero();
  for (int i = 0; i < 9; ++i) {
    for (int k = 0; k < 9; ++k)
      result(i / 3, k / 3) +=
          stiffness(voigt(i / 3, i % 3), voigt(k / 3, k % 3)) * (a[i % 3] * b[k % 3]);
  }
  return result;
}

}  // namespace

Eigen::Matrix3cd turn_about_x(double angle) {
  const double c = std::cos(angle), s = std::sin(angle);
  return Eigen::Matrix3cd{{1, 0, 0}, {0, c, s}, {0, -s, c}};
}

UniformMedium::UniformMedium(const Stiffness& stiffness, Complex density, Complex axial_density,
                             double angle)
    : density_(std::abs(density)),
      least_speed_(std::sqrt(stiffness.diagonal().cwiseAbs().minCoeff() / density_)) {
  const Eigen::Matrix3cd turn = turn_about_x(angle);
  const auto turned = [&](const Eigen::Matrix3cd& own) -> Eigen::Matrix3cd {
    return turn * own * turn.transpose();
  };
  const Eigen::Vector3d x = turn.row(0).real(), y = turn.row(1).real();
  along_x_ = turned(contracted(stiffness, x, x)).inverse();
  mixed_ = turned(contracted(stiffness, x, y));
  along_y_ = turned(contracted(stiffness, y, y));
  inertia_ = turned(Eigen::Vector3cd(density, density, axial_density).asDiagonal());
}

UniformMedium::UniformMedium(const Eigen::Matrix2cd& density, Complex bulk_modulus)
    : density_(density.cwiseAbs().maxCoeff()),
      least_speed_(std::sqrt(std::abs(bulk_modulus) / density_)) {
  const Eigen::Matrix2cd mobility = density.inverse();
  const auto block = [](Complex value) { return PortBlock::Constant(1, 1, value); };
  along_x_ = block(1.0 / mobility(0, 0)), mixed_ = block(mobility(0, 1));
  along_y_ = block(mobility(1, 1)), inertia_ = block(1.0 / bulk_modulus);
}

States UniformMedium::system(double omega, Complex beta) const {
  const Complex i_beta = imaginary_unit * beta;
  const double squared = square(omega), unit = is_solid() ? 1 / squared : 1;  // of the stiffness
  const PortBlock tilt = chained(along_x_, mixed_);                           // Q⁻¹R
  const PortBlock restoring =
      unit * (beta * beta * (along_y_ - chained(PortBlock(mixed_.transpose()), tilt)) -
              squared * inertia_);
  States matrix(2 * tilt.rows(), 2 * tilt.rows());
  if (is_solid()) {
    matrix << -i_beta * tilt, along_x_ / unit, restoring, -i_beta * tilt.transpose();
  } else {  // σ is minus the pressure
    matrix << -i_beta * tilt, -restoring, -along_x_, -i_beta * tilt;
  }
  return matrix;
}

// Christoffel's equation.
Eigen::Vector3cd plane_wave_speeds(const Stiffness& stiffness, Complex density,
                                   Complex axial_density, const Eigen::Vector3d& direction) {
  const Eigen::Matrix3cd matrix =
      Eigen::Vector3cd(density, density, axial_density).cwiseInverse().asDiagonal() *
      contracted(stiffness, direction, direction);
  Eigen::Vector3cd speeds =
      Eigen::ComplexEigenSolver<Eigen::Matrix3cd>(matrix, false).eigenvalues().cwiseSqrt();
  if (matrix.imag().isZero(0)) speeds = speeds.real();
  std::sort(speeds.begin(), speeds.end(),
            [](Complex a, Complex b) { return (1.0 / a).real() < (1.0 / b).real(); });
  return speeds;
}

}  // namespace meanwave
