#include "meanwave/translation/channels.hpp"

#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

constexpr double root_of_half = std::numbers::sqrt2 / 2;

ComplexMatrix channel_rows(const ComplexMatrix& rows) {
  const int top = int(rows.rows()) / 2;
  ComplexMatrix result(rows.rows(), rows.cols());
  result.row(0) = rows.row(top);
  for (int n = 1; n <= top; ++n) {
    const auto down = alternating(n) * rows.row(top - n);
    result.row(2 * n - 1) = root_of_half * (rows.row(top + n) + down);
    result.row(2 * n) = root_of_half * imaginary_unit * (rows.row(top + n) - down);
  }
  return result;
}

ComplexMatrix harmonic_rows(const ComplexMatrix& rows) {
  const int top = int(rows.rows()) / 2;
  ComplexMatrix result(rows.rows(), rows.cols());
  result.row(top) = rows.row(0);
  for (int n = 1; n <= top; ++n) {
    const auto sine = imaginary_unit * rows.row(2 * n);
    result.row(top + n) = root_of_half * (rows.row(2 * n - 1) - sine);
    result.row(top - n) = root_of_half * alternating(n) * (rows.row(2 * n - 1) + sine);
  }
  return result;
}

}  // namespace

Eigen::VectorXcd channels_of(const Harmonics& coefficients, const WideVector& factors) {
  const int top = coefficients.top();
  ComplexMatrix column(2 * top + 1, 1);
  for (int n = -top; n <= top; ++n)
    column(top + n) = (coefficients[n] * factors[std::abs(n)]).value();
  return channel_rows(column);
}

Harmonics harmonics_of(const Eigen::VectorXcd& channels, const WideVector& factors) {
  const int top = int(channels.size()) / 2;
  const ComplexMatrix column = harmonic_rows(channels);
  Harmonics coefficients(top);
  for (int n = -top; n <= top; ++n) coefficients[n] = factors[std::abs(n)] * column(top + n);
  return coefficients;
}

ComplexMatrix channel_matrix(const ComplexMatrix& t_matrix) {
  return channel_rows(channel_rows(t_matrix).adjoint()).adjoint();
}

ComplexMatrix harmonic_matrix(const ComplexMatrix& t_matrix) {
  return harmonic_rows(harmonic_rows(t_matrix).adjoint()).adjoint();
}

Harmonics turned(Harmonics coefficients, double angle) {
  for (int n = -coefficients.top(); n <= coefficients.top(); ++n)
    coefficients[n] *= std::polar(1.0, -n * angle);
  return coefficients;
}

void turn_channels(RealMatrix& channels, double angle) {
  const Complex step = std::polar(1.0, angle);
  Complex turn = step;
  for (int sine = 2; sine < channels.rows(); sine += 2, turn *= step) {
    for (int j = 0; j < channels.cols(); ++j) {
      const Complex pair = turn * Complex{channels(sine - 1, j), channels(sine, j)};
      channels(sine - 1, j) = pair.real(), channels(sine, j) = pair.imag();
    }
  }
}

WideVector wave_sizes(Complex x, int top) {
  WideVector sizes = hankel(x, top);
  for (Wide& size : sizes) size = Wide(1.0) / size.abs();
  return sizes;
}

}  // namespace meanwave
