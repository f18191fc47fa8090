#include "meanwave/linalg/real_product.hpp"

#include <climits>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// Starting a thread costs about as much as this many multiplications.
constexpr double work_per_thread = 2e7;

/// Threads take strips of columns in turn.
void run_product(const simd::Product& whole, int threads) {
  const double work = double(whole.rows) * whole.columns * whole.depth;
  threads = int(std::clamp(work / work_per_thread, 1.0, double(threads)));
  const int strip = threads > 1 ? simd::product_columns / 4 : simd::product_columns;
  parallel_for(round_up(whole.columns, strip) / strip, threads, [&](int index) {
    thread_local AlignedBuffer scratch;
    simd::Product part = whole;
    part.columns = std::min(strip, whole.columns - index * strip);
    part.b.data += index * strip * whole.b.column_step;
    part.c += index * strip * whole.c_step;
    part.lowest_diagonal += index * strip;
    simd::kernels().add_product(part, scratch.reserve<double>(simd::product_scratch));
  });
}

}  // namespace

Eigen::Map<RealMatrix, 0, Eigen::OuterStride<>> as_real(Eigen::Ref<ComplexMatrix> block) {
  return {reinterpret_cast<double*>(block.data()), 2 * block.rows(), block.cols(),
          Eigen::OuterStride<>(2 * block.outerStride())};
}

void add_product(RealView c, double factor, simd::Operand a, simd::Operand b, int depth,
                 int threads) {
  run_product(
      {int(c.rows()), int(c.cols()), depth, factor, a, b, c.data(), c.outerStride(), INT_MIN},
      threads);
}

namespace {

void add_by_parts(Eigen::Ref<ComplexMatrix> c, double factor, ComplexMatrix a, const Complex* b,
                  Long row_step, Long column_step, int threads = 1) {
  for (int part = 0; part < 2; ++part) {
    if (part == 1) a *= imaginary_unit;
    add_product(as_real(c), factor, operand(as_real(a)),
                {reinterpret_cast<const double*>(b) + part, 2 * row_step, 2 * column_step},
                int(a.cols()), threads);
  }
}

}  // namespace

void add_complex_product(Eigen::Ref<ComplexMatrix> c, double factor, ComplexMatrix a,
                         Eigen::Ref<const ComplexMatrix> b, int threads) {
  add_by_parts(c, factor, std::move(a), b.data(), 1, b.outerStride(), threads);
}

void add_transposed_product(Eigen::Ref<ComplexMatrix> c, double factor, ComplexMatrix a,
                            Eigen::Ref<const ComplexMatrix> b) {
  add_by_parts(c, factor, std::move(a), b.data(), b.outerStride(), 1);
}

void add_weighted_columns(Eigen::Ref<Eigen::VectorXcd> y, Eigen::Ref<const ComplexMatrix> a,
                          const Eigen::VectorXcd& x) {
  ComplexMatrix parts = ComplexMatrix::Zero(a.rows(), 2);  // −A Re x and −A Im x
  for (const int part : {0, 1}) {
    simd::kernels().subtract_columns(2 * int(a.rows()), int(a.cols()),
                                     reinterpret_cast<const double*>(a.data()), 2 * a.outerStride(),
                                     reinterpret_cast<const double*>(x.data()) + part, 2,
                                     reinterpret_cast<double*>(&parts(0, part)));
  }
  y -= parts.col(0) + imaginary_unit * parts.col(1);
}

ComplexMatrix complex_product(ComplexMatrix a, Eigen::Ref<const ComplexMatrix> b) {
  ComplexMatrix c = ComplexMatrix::Zero(a.rows(), b.cols());
  add_complex_product(c, 1, std::move(a), b);
  return c;
}

void add_square(RealView c, double factor, simd::Operand a, int depth, int threads) {
  const simd::Operand transposed{a.data, a.column_step, a.row_step};
  run_product(
      {int(c.rows()), int(c.cols()), depth, factor, a, transposed, c.data(), c.outerStride(), 0},
      threads);
}

void divide_by_upper(RealView b, Eigen::Ref<const RealMatrix> upper, int threads) {
  const int size = int(b.cols());
  if (size > 32) {  // by halves, so that most of the work is a product
    const int half = round_up(size / 2, 8), rest = size - half;
    divide_by_upper(b.leftCols(half), upper.topLeftCorner(half, half), threads);
    add_product(b.rightCols(rest), -1, operand(b), operand(upper.rightCols(rest)), half, threads);
    return divide_by_upper(b.rightCols(rest), upper.bottomRightCorner(rest, rest), threads);
  }
  for (int j = 0; j < size; ++j) {
    simd::kernels().subtract_columns(int(b.rows()), j, b.data(), b.outerStride(),
                                     upper.col(j).data(), 1, b.col(j).data());
    b.col(j) *= 1 / upper(j, j);
  }
}

}  // namespace meanwave
