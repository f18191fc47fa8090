#include "meanwave/cylinder/zernike.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

int Zernike::rows_for(double radius, double wavenumber, double rim, int highest_m) {
  // A polynomial of degree ν resolves a layer of about 9R/ν² at the rim.
  const double degree = std::hypot(wavenumber * radius, highest_m) + 3 * std::sqrt(radius / rim);
  return int(std::min(degree, 1e8) / 2) + 3;
}

std::array<RealMatrix, 2> Zernike::transforms(const RealVector& q) const {
  require_memory(48.0 * rows * length(q), "the radial basis",
                 {"make the cylinder smaller", to_lower("modes")});
  std::array<RealMatrix, 2> tables{RealMatrix(length(q), rows), RealMatrix(length(q), rows)};
  const Eigen::ArrayXd norms = (2 * Eigen::ArrayXd::LinSpaced(2 * rows + 1, 0, 2 * rows)).sqrt();
  RealVector ladder(2 * rows + 1);
  for (int i = 0; i < length(q); ++i) {
    check_interrupt();
    bessel_j(q[i] * radius, 2 * rows, ladder.data());
    const double inverse = 1 / q[i];
    for (int nu = 1; nu <= 2 * rows; ++nu)
      tables[(nu - 1) % 2](i, (nu - 1) / 2) = norms[nu] * ladder[nu] * inverse;
  }
  return tables;
}

Eigen::VectorXcd Zernike::project_wave(int m, Complex k, const WideVector& ladder,
                                       Wide factor) const {
  Eigen::VectorXcd coefficients = Eigen::VectorXcd::Zero(rows);
  factor = factor / k;
  for (int b = unused_rows(m); b < rows; ++b) {
    const int nu = 2 * b + 1 + parity(m);
    coefficients[b] = (ladder[nu] * factor).value() * std::sqrt(2.0 * nu);
  }
  return coefficients;
}

// z_ν ∝ x^|m| P_a^{(|m|,0)}(1 − 2x²), with Jacobi's recurrence (DLMF 18.9.2).
RealMatrix Zernike::values(int m, const RealVector& r) const {
  const double alpha = std::abs(m), sign = m < 0 ? alternating(m) : 1;
  const Eigen::ArrayXd x = Eigen::ArrayXd::Map(r.data(), length(r)) / radius,
                       t = 1 - 2 * x.square();
  Eigen::ArrayXd current = x.pow(alpha), below = 0 * x;
  RealMatrix table = RealMatrix::Zero(length(r), rows);
  for (int a = 0; a + unused_rows(m) < rows; ++a) {
    const double c = 2 * a + alpha;
    table.col(a + unused_rows(m)) = sign * std::sqrt(2 * (c + 1)) / radius * current;
    if (a == 0) {
      below = 0.5 * ((alpha + 2) * t + alpha) * current;
    } else {
      below = ((c + 1) * (c * (c + 2) * t + alpha * alpha) * current -
               2 * a * (a + alpha) * (c + 2) * below) /
              (2 * (a + 1) * (a + alpha + 1) * c);
    }
    below.swap(current);
  }
  return table;
}

RealMatrix split_columns(const ComplexMatrix& matrix) {
  RealMatrix result(matrix.rows(), 2 * matrix.cols());
  for (int j = 0; j < matrix.cols(); ++j) {
    result.col(2 * j) = matrix.col(j).real();
    result.col(2 * j + 1) = matrix.col(j).imag();
  }
  return result;
}

ComplexMatrix join_columns(const RealMatrix& matrix, Eigen::Index rows) {
  ComplexMatrix result(rows, matrix.cols() / 2);
  for (int j = 0; j < result.cols(); ++j) {
    result.col(j).real() = matrix.col(2 * j).head(rows);
    result.col(j).imag() = matrix.col(2 * j + 1).head(rows);
  }
  return result;
}

}  // namespace meanwave
