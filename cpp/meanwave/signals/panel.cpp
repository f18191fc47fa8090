#include "meanwave/signals/panel.hpp"

#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// Each fit on fewer nodes leaves out one in so many. It is odd, so that both kinds of node go.
constexpr int folds = 17;

/// The weights of all nodes, zero for those that are not in the support.
Eigen::VectorXcd fitted_weights(const RealVector& omega, const ComplexMatrix& mixtures,
                                double noise, int left_out) {
  std::vector<int> support, between;
  for (int i = 0; i < length(omega); ++i) {
    if (i % folds != left_out) (i % 2 ? between : support).push_back(i);
  }
  const int size = length(support), count = int(mixtures.cols());
  Eigen::VectorXd plain(size);
  for (int j = 0; j < size; ++j) plain[j] = alternating(j);
  // A row gives the miss at a node, times the denominator there, which is scaled to about 1.
  ComplexMatrix misses = ComplexMatrix::Zero(length(between) * count + size, size);
  for (int row = 0; const int i : between) {
    Eigen::VectorXd terms(size);
    for (int j = 0; j < size; ++j) terms[j] = 1 / (omega[i] - omega[support[j]]);
    terms /= terms.norm();
    for (int j = 0; j < size; ++j)
      misses.block(row, j, count, 1) =
          terms[j] * (mixtures.row(i) - mixtures.row(support[j])).transpose();
    row += count;
  }
  misses.bottomRows(size).diagonal().setConstant(noise);
  // With the misses M = Q R, the least of |M w|² + noise² |w − plain|² lies along (RᴴR)⁻¹ plain.
  const ComplexMatrix r = upper_factor(std::move(misses));
  Eigen::VectorXcd w = plain;
  for (int j = 0; j < size; ++j)
    w[j] = (w[j] - r.col(j).head(j).dot(w.head(j))) / std::conj(r(j, j));
  w.stableNormalize();
  for (int j = size - 1; j >= 0; --j) w.head(j) -= (w[j] /= r(j, j)) * r.col(j).head(j);
  w.stableNormalize();
  Eigen::VectorXcd weights = Eigen::VectorXcd::Zero((length(omega) + 1) / 2);
  for (int j = 0; j < size; ++j) weights[support[j] / 2] = w[j];
  return weights;
}

}  // namespace

Panel::Panel(const RealVector& omega, const ComplexMatrix& values, const ComplexMatrix& mixtures,
             double noise, bool estimates_error) {
  for (int i = 0; i < length(omega); i += 2) support_.push_back(omega[i]);
  const auto even = Eigen::seqN(0, length(support_), 2);
  values_ = values(even, Eigen::all), mixtures_ = mixtures(even, Eigen::all);
  weights_.resize(length(support_), estimates_error ? folds + 1 : 1);
  for (int fit = 0; fit < weights_.cols(); ++fit)
    weights_.col(fit) = fitted_weights(omega, mixtures, noise, fit - 1);
}

ComplexMatrix Panel::cauchy_matrix(const RealVector& omega) const {
  ComplexMatrix matrix(length(omega), length(support_));
  for (int j = 0; j < length(support_); ++j) {
    for (int i = 0; i < length(omega); ++i) {
      const double offset = omega[i] / support_[j] - 1;
      matrix(i, j) = support_.back() / support_[j] / (offset == 0 ? 1e-17 : offset);
    }
  }
  return matrix;
}

ComplexMatrix Panel::operator()(const RealVector& omega) const {
  const ComplexMatrix terms = cauchy_matrix(omega) * weights_.col(0).asDiagonal();
  return complex_product(terms.rowwise().sum().cwiseInverse().asDiagonal() * terms, values_);
}

Panel::Probe Panel::probe(const RealVector& omega) const {
  const int count = int(mixtures_.cols()), fits = int(weights_.cols());
  ComplexMatrix weighted(weights_.rows(), fits * (count + 1));
  weighted.leftCols(fits) = weights_;
  for (int fit = 0; fit < fits; ++fit)
    weighted.middleCols(fits + fit * count, count) = weights_.col(fit).asDiagonal() * mixtures_;
  const ComplexMatrix sums = complex_product(cauchy_matrix(omega), weighted);
  const auto of_fit = [&](int fit) -> ComplexMatrix {
    return sums.col(fit).cwiseInverse().asDiagonal() * sums.middleCols(fits + fit * count, count);
  };
  Probe probe{of_fit(0), Eigen::VectorXd::Zero(length(omega))};
  for (int fit = 1; fit < fits; ++fit)
    probe.errors = probe.errors.cwiseMax((of_fit(fit) - probe.mixtures).rowwise().norm());
  return probe;
}

}  // namespace meanwave
