#include "meanwave/quantities/wave_fit.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

using Wavenumbers = Eigen::VectorXcd;

/// The series of one set of samples, scaled so that their noise is even: by the root of each ring's
/// count, and by `scales`. With two waves, a series has the rings of one sign and then the other's.
class Series {
 public:
  Series(const ComplexMatrix& sums, const Eigen::VectorXd& scales, int waves)
      : waves_(waves),
        roots_(sums.col(0).head(scales.size()).real().cwiseSqrt().cwiseProduct(scales)),
        radii_(scales.size()),
        values_(sums.topRightCorner(scales.size(), sums.cols() - 2)) {
    for (int ring = 0; ring < scales.size(); ++ring) {
      const double count = std::max(sums(ring, 0).real(), 1.0);
      radii_[ring] = sums(ring, 1).real() / count;
      values_.row(ring) *= scales[ring] / std::sqrt(count);
    }
    values_.resize(values_.rows() * waves, values_.cols() / waves);  // the entries stay
  }

  int size() const { return int(values_.cols()); }
  double extent() const { return radii_.maxCoeff(); }
  const ComplexMatrix& values() const { return values_; }

  /// The part of each series that the waves explain.
  ComplexMatrix fitted(const Wavenumbers& k) const { return fitted(shapes(k)); }

  Wavenumbers polish(Wavenumbers k, const Eigen::VectorXd& weights) const {
    for (int iteration = 0; iteration < 40; ++iteration) {
      const std::vector<Shape> waves = shapes(k);
      const ComplexMatrix rest = values_ - fitted(waves);
      Eigen::VectorXcd gradient = Eigen::VectorXcd::Zero(waves_);
      ComplexMatrix curvature = ComplexMatrix::Zero(waves_, waves_);
      for (int s = 0; s < size(); ++s) {
        const ComplexMatrix slopes = unexplained_slopes(waves, s);
        gradient += weights[s] * slopes.adjoint().lazyProduct(rest.col(s));
        curvature += weights[s] * slopes.adjoint().lazyProduct(slopes);
      }
      const Wavenumbers step = solved(curvature, gradient);
      double share = 1;
      for (int w = 0; w < waves_; ++w) {
        const double longest =
            std::min(0.2 * std::abs(k[w]), 1 / extent() + 0.2 * std::abs(k[w].imag()));
        share = std::min(share, longest / std::max(std::abs(step[w]), 1e-300));
      }
      k += share * step;
      if (step.norm() < 1e-8 * k.norm()) break;
    }
    return k;
  }

  /// The misfit has a local minimum at about every step of 1/r, so the best start is searched for.
  Wavenumbers search(const Wavenumbers& guess, const Eigen::VectorXd& weights) const {
    const double step = std::clamp(0.5 / (std::abs(guess[0]) * extent()), 0.002, 0.1);
    Wavenumbers best = guess, k = guess;
    double least = INFINITY;
    for (double factor = 0.5; factor < 2; factor *= 1 + step) {
      for (const double loss : {0.3, 1.0, 3.0}) {
        if (loss != 1 && std::abs(guess[0].imag()) * extent() < 0.3) continue;
        k.real() = factor * guess.real(), k.imag() = loss * guess.imag();
        const double misfit = (values_ - fitted(k)).colwise().squaredNorm().dot(weights);
        if (misfit < least) least = misfit, best = k;
      }
    }
    return polish(best, weights);
  }

 private:
  /// One wave in each series.
  struct Shape {
    ComplexMatrix unit;    ///< its part that is square to the first wave, with unit length
    ComplexMatrix slopes;  ///< the derivative in k of the whole, on the same scale
    /// The whole is `unit` plus this times the first wave's `unit`.
    Eigen::VectorXcd overlaps;
  };

  Shape shape(Complex k, double second_sign) const {
    const int rings = int(radii_.size()), top = size() / waves_ + waves_ - 1;
    const Wide damping = Wide::exp(-std::abs(k.imag()) * extent());
    ComplexMatrix ladders(rings, top + 1);
    for (int ring = 0; ring < rings; ++ring) {
      const WideVector ladder = bessel_j(k * radii_[ring], top);
      for (int l = 0; l <= top; ++l)
        ladders(ring, l) = roots_[ring] * (ladder[l] * damping).value();
    }
    Shape wave{values_, values_, Eigen::VectorXcd::Zero(size())};
    for (int s = 0; s < size(); ++s) {
      for (int part = 0; part < waves_; ++part) {
        const int order = waves_ == 1 ? s : s / 2 + 2 * part - 1, l = std::abs(order);
        const double sign = (order < 0 ? -1 : 1) * (part == 1 ? second_sign : 1);
        wave.unit.col(s).segment(part * rings, rings) = sign * ladders.col(l);
        wave.slopes.col(s).segment(part * rings, rings) =
            sign * (double(l) / k * ladders.col(l) - ladders.col(l + 1).cwiseProduct(radii_));
      }
    }
    return wave;
  }

  // Long waves differ by only (kr)², so the first is taken out of the second twice.
  std::vector<Shape> shapes(const Wavenumbers& k) const {
    check_interrupt();
    std::vector<Shape> waves;
    for (int w = 0; w < waves_; ++w) {
      auto& [unit, slopes, overlaps] = waves.emplace_back(shape(k[w], alternating(w)));
      for (int s = 0; s < size(); ++s) {
        for (int pass = 0; pass < 2 * w; ++pass) {
          const Complex overlap = waves[0].unit.col(s).dot(unit.col(s));
          unit.col(s) -= overlap * waves[0].unit.col(s), overlaps[s] += overlap;
        }
        const double norm = unit.col(s).stableNorm(), scale = norm > 1e-280 ? 1 / norm : 0;
        unit.col(s) *= scale, slopes.col(s) *= scale, overlaps[s] *= scale;
      }
    }
    return waves;
  }

  ComplexMatrix fitted(const std::vector<Shape>& waves) const {
    ComplexMatrix sum = ComplexMatrix::Zero(values_.rows(), size());
    for (const Shape& wave : waves) {
      for (int s = 0; s < size(); ++s)
        sum.col(s) += wave.unit.col(s).dot(values_.col(s) - sum.col(s)) * wave.unit.col(s);
    }
    return sum;
  }

  /// How the fitted series changes with each wavenumber, less what new amplitudes would undo.
  ComplexMatrix unexplained_slopes(const std::vector<Shape>& waves, int s) const {
    ComplexMatrix slopes(values_.rows(), waves_);
    Complex taken = 0;
    for (int w = waves_ - 1; w >= 0; --w) {
      const Complex amplitude = waves[w].unit.col(s).dot(values_.col(s)) - taken;
      taken = amplitude * waves[w].overlaps[s];
      slopes.col(w) = amplitude * waves[w].slopes.col(s);
      for (const Shape& wave : waves)
        slopes.col(w) -= wave.unit.col(s).dot(slopes.col(w)) * wave.unit.col(s);
    }
    return slopes;
  }

  static Wavenumbers solved(const ComplexMatrix& curvature, const Eigen::VectorXcd& gradient) {
    if (!(curvature.diagonal().real().minCoeff() > 0))
      fail<ConvergenceError>("the samples hold no wave to fit");
    if (gradient.size() == 1) return gradient / curvature(0, 0).real();
    const double scale = curvature.diagonal().real().maxCoeff();
    const Eigen::Matrix2cd c = curvature / scale + 1e-12 * Eigen::Matrix2cd::Identity();
    return Eigen::Matrix2cd{{c(1, 1), -c(0, 1)}, {-c(1, 0), c(0, 0)}} * (gradient / scale) /
           (c(0, 0) * c(1, 1) - c(0, 1) * c(1, 0));
  }

  int waves_;
  Eigen::VectorXd roots_, radii_;
  ComplexMatrix values_;
};

/// The inverse of the noise, as a factor for each series and the root of one for each ring.
struct Weights {
  Eigen::VectorXd series, rings;
};

// The noise is what single groups leave unexplained. In a damped wave it fades with depth, but
// there a mean rests on rare samples, so the weights' range is bounded.
Weights weigh(const std::vector<ComplexMatrix>& groups, int rings, const Wavenumbers& k) {
  constexpr double widest_range = 100;
  constexpr int window = 2;
  const int waves = int(k.size());
  RealMatrix noise = RealMatrix::Zero(rings, (groups[0].cols() - 2) / waves);
  Eigen::VectorXd filled = Eigen::VectorXd::Zero(rings);
  for (const ComplexMatrix& group : groups) {
    const Series own(group, Eigen::VectorXd::Ones(rings), waves);
    const RealMatrix rest = (own.values() - own.fitted(k)).cwiseAbs2();
    for (int part = 0; part < waves; ++part) noise += rest.middleRows(part * rings, rings);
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
  const bool is_damped = std::abs(k[0].imag()) * Series(groups[0], smooth, waves).extent() > 1;
  const double floor = smooth.maxCoeff() / (is_damped ? widest_range : 1);
  smooth = (smooth.cwiseMax(floor) / floor).unaryExpr(inverse);
  return {(noise.transpose() * smooth).unaryExpr(inverse), smooth.cwiseSqrt()};
}

}  // namespace

WaveFit fit_wave(const std::vector<ComplexMatrix>& groups, int rings,
                 const ComplexVector& guesses) {
  const int waves = length(guesses);
  const Wavenumbers guess = Wavenumbers::Map(guesses.data(), waves);
  ComplexMatrix total = ComplexMatrix::Zero(groups.at(0).rows(), groups[0].cols()), half = total;
  for (int g = 0; g < length(groups); ++g) {
    total += groups[g];
    if (g % 2 == 0) half += groups[g];
  }
  const Weights rough = weigh(groups, rings, guess);
  Wavenumbers k = Series(total, rough.rings, waves).search(guess, rough.series);
  const auto [weights, scales] = weigh(groups, rings, k);
  const Series all(total, scales, waves);
  k = all.polish(k, weights);
  // The fit is even in k. A travelling wave goes forwards, and one that mostly decays does so.
  if ((std::abs(k[0].imag()) > std::abs(k[0].real()) ? k[0].imag() : k[0].real()) < 0) k[0] = -k[0];

  WaveFit fit{k[0], {}};
  for (const ComplexMatrix& group : groups)
    fit.left_out.push_back(Series(total - group, scales, waves).polish(k, weights)[0]);
  const Series first(half, scales, waves), second(total - half, scales, waves);
  const ComplexMatrix a = first.values() - first.fitted(k), b = second.values() - second.fitted(k);
  const double power = all.fitted(k).colwise().squaredNorm().dot(weights) / 2;
  fit.misfit = a.cwiseProduct(b.conjugate()).real().colwise().sum().dot(weights) / power;
  fit.noise = (a - b).colwise().squaredNorm().dot(weights) / (4 * power);
  return fit;
}

}  // namespace meanwave
