#include "meanwave/linalg/thin_product.hpp"

#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

ThinProduct::ThinProduct(const RealMatrix& matrix)
    : rows_(round_up(int(matrix.rows()), simd::row_padding)),
      depth_(int(matrix.cols())),
      strips_(std::size_t(rows_) * depth_) {
  constexpr int height = simd::row_padding;
  using Strip = Eigen::Matrix<double, height, Eigen::Dynamic>;
  for (int first = 0; first < matrix.rows(); first += height) {
    auto strip = Strip::Map(strips_.data() + Long(first) * depth_, height, depth_);
    if (const auto left = matrix.rows() - first; left < height) {
      strip.topRows(left) = matrix.bottomRows(left);
    } else {
      strip = matrix.middleRows<height>(first);
    }
  }
}

void ThinProduct::apply(const RealMatrix& right, RealMatrix& result) const {
  result.resize(rows_, right.cols());
  simd::kernels().multiply(rows_, depth_, int(right.cols()), strips_.data(), right.data(),
                           int(right.rows()), result.data());
}

RealMatrix ThinProduct::operator*(const RealMatrix& right) const {
  RealMatrix result;
  apply(right, result);
  return result;
}

}  // namespace meanwave
