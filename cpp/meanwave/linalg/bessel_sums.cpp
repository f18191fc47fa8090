#include "meanwave/linalg/bessel_sums.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Hankel's expansion holds to rounding from this argument.
constexpr double least_upward_argument = 20;
/// The kernel's range: of Miller's recurrence without rescaling, of Im zr, and of |zr|.
constexpr double largest_downward_argument = 200, largest_exponent = 300, largest_phase = 1e6;

}  // namespace

BesselSums::BesselSums(RealVector nodes, const ComplexMatrix& weights, int columns)
    : kernels_(&simd::kernels()),
      nodes_(std::move(nodes)),
      lanes_(kernels_->full.lanes),
      top_(int(weights.rows()) / columns - 1),
      columns_(columns) {
  if (nodes_.empty()) return;
  nodes_.resize(round_up(length(nodes_), lanes_), nodes_.back());
  weights_.resize(2 * nodes_.size() * weights.rows());
  for (int node = 0; node < weights.cols(); ++node) {
    for (int row = 0; row < weights.rows(); ++row) {
      double* at = &weights_[place_of(node, row)];
      at[0] = weights(row, node).real(), at[lanes_] = weights(row, node).imag();
    }
  }
}

ComplexMatrix BesselSums::node_by_node(Complex z) const {
  ComplexMatrix sums = ComplexMatrix::Zero(columns_, top_ + 1);
  for (int node = 0; node < length(nodes_); ++node) {
    const WideVector ladder = bessel_j(z * nodes_[node], top_);
    for (int row = 0; row < sums.size(); ++row) {
      const double* at = &weights_[place_of(node, row)];
      sums(row) += Complex{at[0], at[lanes_]} * ladder[row / columns_].value();
    }
  }
  return sums;
}

// The upward recurrence needs |x| > top, and its errors grow as exp(top² |Im x|/|x|²).
ComplexMatrix BesselSums::operator()(Complex given) const {
  const Complex z = given.real() < 0 ? -given : given;
  const double size = std::abs(z), last = nodes_.back();
  const double least =
      std::max({least_upward_argument, 1.2 * top_, square(top_) * std::abs(z.imag()) / (2 * size)});
  const int close =
      round_up(int(std::ranges::lower_bound(nodes_, least / size) - nodes_.begin()), lanes_);
  if (!(size > 0 && size * last < largest_phase && std::abs(z.imag()) * last < largest_exponent) ||
      (close > 0 && size * nodes_[close - 1] > largest_downward_argument))
    return node_by_node(given);

  simd::BesselJob job{{z.real(), z.imag()},
                      size,
                      least / size,
                      nodes_.data(),
                      weights_.data(),
                      length(nodes_),
                      top_,
                      columns_,
                      {}};
  for (int n = 0; n < 2 && close < length(nodes_); ++n) {
    Complex term = std::sqrt(2 / pi / z);
    const Complex inverse = 1.0 / z;
    for (int p = 0; p < 2 * simd::BesselJob::terms; ++p) {
      double* coefficient = job.series[p / 2][2 * n + p % 2];
      coefficient[0] = term.real(), coefficient[1] = term.imag();
      term *= inverse * (alternating(p) * (4 * n - square(2 * p + 1)) / (8 * (p + 1)));
    }
  }
  thread_local AlignedBuffer scratch;
  ComplexMatrix sums(columns_, top_ + 1);
  kernels_->sum_bessels(job,
                        scratch.reserve<double>(Long{2} * lanes_ * (top_ + 1) * (columns_ + 1)),
                        reinterpret_cast<double*>(sums.data()));
  for (int l = 1; l <= top_ && given.real() < 0; l += 2) sums.col(l) *= -1;
  return sums;
}

}  // namespace meanwave
