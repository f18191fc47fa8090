#include "meanwave/quantities/wave_fit.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The series of one set of samples, scaled so that their noise is even: by the root of each ring's
/// count, and by `scales`.
class Series {
 public:
  Series(const ComplexMatrix& sums, const Eigen::VectorXd& scales)
      : roots_(sums.col(0).head(scales.size()).real().cwiseSqrt().cwiseProduct(scales)),
        values_(sums.topRightCorner(scales.size(), sums.cols() - 2)) {
    for (int ring = 0; ring < scales.size(); ++ring) {
      const double count = std::max(sums(ring, 0).real(), 1.0);
      radii_.push_back(sums(ring, 1).real() / count);
      values_.row(ring) *= scales[ring] / std::sqrt(count);
    }
  }

  int size() const { return int(values_.cols()); }
  double extent() const { return std::ranges::max(radii_); }
  const ComplexMatrix& values() const { return values_; }

  /// Unit columns J_l(k r), and their derivatives in k on the same scale.
  std::pair<ComplexMatrix, ComplexMatrix> waves(Complex k) const {
    check_interrupt();
    const Wide damping = Wide::exp(-std::abs(k.imag()) * extent());
    ComplexMatrix ladders(length(radii_), size() + 1);
    for (int ring = 0; ring < length(radii_); ++ring) {
      const WideVector ladder = bessel_j(k * radii_[ring], size());
      for (int l = 0; l <= size(); ++l)
        ladders(ring, l) = roots_[ring] * (ladder[l] * damping).value();
    }
    ComplexMatrix waves = ladders.leftCols(size()), slopes = waves;
    const auto radii = Eigen::VectorXd::Map(radii_.data(), length(radii_));
    for (int l = 0; l < size(); ++l) {
      const double norm = waves.col(l).stableNorm(), scale = norm > 1e-280 ? 1 / norm : 0;
      slopes.col(l) =
          scale * (double(l) / k * waves.col(l) - ladders.col(l + 1).cwiseProduct(radii));
      waves.col(l) *= scale;
    }
    return {waves, slopes};
  }

  /// The part of each series that the wave explains.
  ComplexMatrix fitted(Complex k) const {
    ComplexMatrix columns = waves(k).first;
    for (int l = 0; l < size(); ++l) columns.col(l) *= columns.col(l).dot(values_.col(l));
    return columns;
  }

  Complex polish(Complex k, const Eigen::VectorXd& weights) const {
    for (int iteration = 0; iteration < 40; ++iteration) {
      auto [unit, slopes] = waves(k);
      Complex gradient = 0;
      double curvature = 0;
      for (int l = 0; l < size(); ++l) {
        const Complex amplitude = unit.col(l).dot(values_.col(l));
        slopes.col(l) -= unit.col(l).dot(slopes.col(l)) * unit.col(l);
        gradient += weights[l] * std::conj(amplitude) * slopes.col(l).dot(values_.col(l));
        curvature += weights[l] * std::norm(amplitude) * slopes.col(l).squaredNorm();
      }
      if (!(curvature > 0)) fail<ConvergenceError>("the samples hold no wave to fit");
      const Complex step = gradient / curvature;
      const double longest = std::min(0.2 * std::abs(k), 1 / extent() + 0.2 * std::abs(k.imag()));
      k += step * std::min(1.0, longest / std::max(std::abs(step), 1e-300));
      if (std::abs(step) < 1e-8 * std::abs(k)) break;
    }
    return k;
  }

  /// The misfit has a local minimum at about every step of 1/r, so the best start is searched for.
  Complex search(Complex guess, const Eigen::VectorXd& weights) const {
    const double step = std::clamp(0.5 / (std::abs(guess) * extent()), 0.002, 0.1);
    Complex best = guess;
    double least = INFINITY;
    for (double factor = 0.5; factor < 2; factor *= 1 + step) {
      for (const double loss : {0.3, 1.0, 3.0}) {
        if (loss != 1 && std::abs(guess.imag()) * extent() < 0.3) continue;
        const Complex k{factor * guess.real(), loss * guess.imag()};
        const double misfit = (values_ - fitted(k)).colwise().squaredNorm().dot(weights);
        if (misfit < least) least = misfit, best = k;
      }
    }
    return polish(best, weights);
  }

 private:
  Eigen::VectorXd roots_;
  RealVector radii_;
  ComplexMatrix values_;
};

/// The inverse of the noise, as a factor for each series and the root of one for each ring.
struct Weights {
  Eigen::VectorXd series, rings;
};

// The noise is what single groups leave unexplained. In a damped wave it fades with depth, but
// there a mean rests on rare samples, so the weights' range is bounded.
Weights weigh(const std::vector<ComplexMatrix>& groups, int rings, Complex k) {
  constexpr double widest_range = 100;
  constexpr int window = 2;
  RealMatrix noise = RealMatrix::Zero(rings, groups[0].cols() - 2);
  Eigen::VectorXd filled = Eigen::VectorXd::Zero(rings);
  for (const ComplexMatrix& group : groups) {
    const Series own(group, Eigen::VectorXd::Ones(rings));
    noise += (own.values() - own.fitted(k)).cwiseAbs2();
    filled += group.col(0).head(rings).real().cwiseMin(1);
  }
  const auto inverse = [](double power) { return power > 1e-280 ? 1 / power : 0; };
  const Eigen::VectorXd by_ring = noise * noise.colwise().sum().transpose().unaryExpr(inverse);
  Eigen::VectorXd smooth(rings);
  for (int ring = 0; ring < rings; ++ring) {
    const int first = std::max(ring - window, 0),
              count = std::min(ring + window + 1, rings) - first;
    smooth[ring] =
        by_ring.segment(first, count).sum() / std::max(filled.segment(first, count).sum(), 1.0);
  }
  const bool is_damped = std::abs(k.imag()) * Series(groups[0], smooth).extent() > 1;
  const double floor = smooth.maxCoeff() / (is_damped ? widest_range : 1);
  smooth = (smooth.cwiseMax(floor) / floor).unaryExpr(inverse);
  return {(noise.transpose() * smooth).unaryExpr(inverse), smooth.cwiseSqrt()};
}

}  // namespace

WaveFit fit_wave(const std::vector<ComplexMatrix>& groups, int rings, Complex guess) {
  ComplexMatrix total = ComplexMatrix::Zero(groups.at(0).rows(), groups[0].cols()), half = total;
  for (int g = 0; g < length(groups); ++g) {
    total += groups[g];
    if (g % 2 == 0) half += groups[g];
  }
  const Weights rough = weigh(groups, rings, guess);
  Complex k = Series(total, rough.rings).search(guess, rough.series);
  const auto [weights, scales] = weigh(groups, rings, k);
  const Series all(total, scales);
  k = all.polish(k, weights);
  // The fit is even in k. A travelling wave goes forwards, and one that mostly decays does so.
  if ((std::abs(k.imag()) > std::abs(k.real()) ? k.imag() : k.real()) < 0) k = -k;

  WaveFit fit{k, {}};
  for (const ComplexMatrix& group : groups)
    fit.left_out.push_back(Series(total - group, scales).polish(k, weights));
  const Series first(half, scales), second(total - half, scales);
  const ComplexMatrix a = first.values() - first.fitted(k), b = second.values() - second.fitted(k);
  const double power = all.fitted(k).colwise().squaredNorm().dot(weights) / 2;
  fit.misfit = a.cwiseProduct(b.conjugate()).real().colwise().sum().dot(weights) / power;
  fit.noise = (a - b).colwise().squaredNorm().dot(weights) / (4 * power);
  return fit;
}

}  // namespace meanwave
