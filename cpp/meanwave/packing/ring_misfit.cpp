#include "meanwave/packing/ring_misfit.hpp"

#include <map>

namespace meanwave {

RingMisfit::RingMisfit(Point sides, double highest, const Target& target, RealVector weights,
                       const WaveSumsMaker& make_sums)
    : steps_{2 * pi / sides.x, 2 * pi / sides.y}, weights_(std::move(weights)) {
  for (const double weight : weights_) norm_ += square(weight);
  const int top_m = int(highest / steps_.x), top_n = int(highest / steps_.y);
  const double width = std::sqrt(steps_.x * steps_.y);
  std::map<Long, int> ring_at;
  for (int n = -top_n, at = 0; n <= top_n; ++n) {
    for (int m = -top_m; m <= top_m; ++m, ++at) {
      const Complex q{m * steps_.x, n * steps_.y};
      const double size = std::sqrt(std::norm(q));
      if (size == 0 || size >= highest) continue;
      const auto [found, is_new] = ring_at.emplace(std::llround(size / width), length(rings_));
      Ring& ring = is_new ? rings_.emplace_back() : rings_[found->second];
      ring.q += (size - ring.q) / ++ring.waves;
      waves_.push_back({at, found->second, q});
    }
  }
  if (rings_.empty()) return;
  RealVector q;
  for (const Ring& ring : rings_) q.push_back(ring.q);
  const RealVector wanted = target(q);
  for (int i = 0; i < length(rings_); ++i) rings_[i].wanted = wanted[i];
  sums_ = make_sums(top_m, top_n);
}

double RingMisfit::operator()(const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
  if (rings_.empty()) return 0;
  const auto wrapped = [](double angle) {
    return angle - 2 * pi * std::floor(angle / (2 * pi) + 0.5);
  };
  RealVector along_x(weights_.size()), along_y(weights_.size());
  for (int j = 0; j < length(weights_); ++j) {
    along_x[j] = wrapped(steps_.x * x[2 * j]);
    along_y[j] = wrapped(steps_.y * x[2 * j + 1]);
  }
  const ComplexMatrix density = sums_->over_points(along_x, along_y, weights_);
  for (Ring& ring : rings_) ring.factor = 0;
  for (const Wave& wave : waves_) rings_[wave.ring].factor += std::norm(density(wave.at));

  double misfit = 0;
  RealVector slopes;
  for (Ring& ring : rings_) {
    ring.factor /= norm_ * ring.waves;
    const double root = std::sqrt(ring.factor), gap = root - std::sqrt(std::max(ring.wanted, 0.0));
    misfit += ring.waves * square(gap / ring.q) / 2;
    slopes.push_back(root > 0 ? gap / (root * norm_ * square(ring.q)) : 0);
  }
  // Both parts of the gradient are real, so they travel as one complex field.
  ComplexMatrix forces = ComplexMatrix::Zero(density.rows(), density.cols());
  for (const Wave& wave : waves_)
    forces(wave.at) = -imaginary_unit * wave.q * (slopes[wave.ring] * density(wave.at));
  const ComplexVector field = sums_->over_waves(forces);
  for (int j = 0; j < length(weights_); ++j) {
    gradient[2 * j] += weights_[j] * field[j].real();
    gradient[2 * j + 1] += weights_[j] * field[j].imag();
  }
  return misfit;
}

double RingMisfit::error() const {
  double worst = 0;
  for (const Ring& ring : rings_)
    worst = std::max(worst, std::abs(ring.factor - ring.wanted) / std::max(ring.wanted, 1.0));
  return worst;
}

}  // namespace meanwave
