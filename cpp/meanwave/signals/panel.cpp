#include "meanwave/signals/panel.hpp"

#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

constexpr int first_nodes = 15;

/// sin nθ for n = 1 … terms, as (angle, n).
ComplexMatrix sines(const RealVector& angles, int terms) {
  ComplexMatrix table(length(angles), terms);
  for (int i = 0; i < length(angles); ++i) {
    const Complex step = std::polar(1.0, angles[i]);
    Complex turn = 1;
    for (int n = 0; n < terms; ++n) table(i, n) = (turn *= step).imag();
  }
  return table;
}

}  // namespace

RealVector Panel::next_nodes() const {
  const int total = nodes() > 0 ? 2 * nodes() + 1 : first_nodes;
  RealVector omega;
  for (int node = 0; node < total; node += nodes() > 0 ? 2 : 1)
    omega.push_back(omega_at(node_angle(node, total)));
  return omega;
}

void Panel::refine(const ComplexMatrix& at_next_nodes) {
  ComplexMatrix merged = at_next_nodes;
  if (nodes() > 0) {
    merged.resize(2 * nodes() + 1, values_.cols());
    merged(Eigen::seqN(0, nodes() + 1, 2), Eigen::all) = at_next_nodes;
    merged(Eigen::seqN(1, nodes(), 2), Eigen::all) = values_;
  }
  values_ = std::move(merged);

  RealVector angles;
  for (int node = 0; node < nodes(); ++node) angles.push_back(node_angle(node, nodes()));
  ComplexMatrix transform = sines(angles, nodes()).transpose();
  for (int node = 0; node < nodes(); ++node)
    transform.col(node) *= 2 * std::sin(angles[node]) / (nodes() + 1);
  coefficients_ = complex_product(std::move(transform), values_);
  tail_ = coefficients_.bottomRows(std::max(nodes() / 8, 3)).cwiseAbs().maxCoeff();
}

ComplexMatrix Panel::sine_series(const RealVector& angles) const {
  return complex_product(sines(angles, nodes()), coefficients_);
}

}  // namespace meanwave
