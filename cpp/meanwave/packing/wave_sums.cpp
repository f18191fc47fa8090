#include "meanwave/packing/wave_sums.hpp"

#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// With cas = cos + sin, e^{imx} = α cas(mx) + α* cas(−mx), so that the products are real.
class DirectWaveSums final : public WaveSums {
 public:
  DirectWaveSums(int top_m, int top_n) : top_m_(top_m), top_n_(top_n) {}

  ComplexMatrix over_points(const RealVector& x, const RealVector& y,
                            const RealVector& weights) override {
    tabulate(x, top_m_, along_x_);
    tabulate(y, top_n_, along_y_);
    weighted_ = along_x_ * Eigen::VectorXd::Map(weights.data(), length(x)).asDiagonal();
    RealMatrix sums = RealMatrix::Zero(along_x_.rows(), along_y_.rows());
    add_product(sums, 1, operand(weighted_), operand(along_y_.transpose()), length(x), 1);
    return mixed(sums, alpha);
  }

  ComplexVector over_waves(const ComplexMatrix& c) override {
    ComplexMatrix amplitudes = mixed(c, std::conj(alpha));
    half_summed_.setZero(along_x_.rows(), along_x_.cols());
    add_product(as_real(half_summed_), 1, operand(as_real(amplitudes)), operand(along_y_),
                int(along_y_.rows()), 1);
    ComplexVector values(along_x_.cols());
    for (int j = 0; j < length(values); ++j)
      values[j] = half_summed_.col(j).cwiseProduct(along_x_.col(j)).sum();
    return values;
  }

 private:
  static constexpr Complex alpha{0.5, 0.5};

  static void tabulate(const RealVector& angles, int top, RealMatrix& table) {
    table.resize(2 * top + 1, length(angles));
    for (int j = 0; j < length(angles); ++j) {
      const Complex turn = std::polar(1.0, angles[j]);
      Complex wave = 1;
      for (int m = 0; m <= top; ++m, wave *= turn) {
        table(top + m, j) = wave.real() + wave.imag();
        table(top - m, j) = wave.real() - wave.imag();
      }
    }
  }

  static ComplexMatrix mixed(const ComplexMatrix& sums, Complex share) {
    const ComplexMatrix in_x = share * sums + std::conj(share) * sums.colwise().reverse();
    return share * in_x + std::conj(share) * in_x.rowwise().reverse();
  }

  int top_m_, top_n_;
  RealMatrix along_x_, along_y_, weighted_;
  ComplexMatrix half_summed_;
};

}  // namespace

std::unique_ptr<WaveSums> direct_wave_sums(int top_m, int top_n) {
  return std::make_unique<DirectWaveSums>(top_m, top_n);
}

}  // namespace meanwave
