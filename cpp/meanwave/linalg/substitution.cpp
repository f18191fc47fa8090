#include "meanwave/linalg/substitution.hpp"

#include "meanwave/linalg/real_product.hpp"

namespace meanwave {

namespace {

/// Triangles of this side are solved entry by entry, and all else by products.
constexpr int triangle_side = 16;

}  // namespace

void substitute_forward(Eigen::Ref<const ComplexMatrix> columns, Eigen::Ref<ComplexMatrix> own,
                        Eigen::Ref<ComplexMatrix> rest) {
  const int size = int(own.cols());
  if (own.size() == 0) return;
  for (int first = 0; first < size; first += triangle_side) {
    const int end = std::min(first + triangle_side, size);
    for (int j = first; j < end; ++j) {
      for (int i = j + 1; i < end; ++i) own.col(i) -= columns(i, j) * own.col(j);
    }
    if (end < size)
      add_transposed_product(own.rightCols(size - end), -1, own.middleCols(first, end - first),
                             columns.block(end, first, size - end, end - first));
  }
  if (rest.size() > 0) add_transposed_product(rest, -1, own, columns.bottomRows(rest.cols()));
  for (int j = 0; j < size; ++j) own.col(j) *= 1.0 / columns(j, j);
}

void substitute_back(Eigen::Ref<const ComplexMatrix> columns, Eigen::Ref<ComplexMatrix> own,
                     Eigen::Ref<const ComplexMatrix> rest) {
  if (own.size() == 0) return;
  if (rest.size() > 0) add_complex_product(own, -1, rest, columns.bottomRows(rest.cols()));
  for (int end = int(own.cols()); end > 0; end -= triangle_side) {
    const int first = std::max(end - triangle_side, 0);
    for (int j = end - 1; j >= first; --j) {
      for (int i = j + 1; i < end; ++i) own.col(j) -= columns(i, j) * own.col(i);
    }
    if (first > 0)
      add_complex_product(own.leftCols(first), -1, own.middleCols(first, end - first),
                          columns.block(first, 0, end - first, first));
  }
}

}  // namespace meanwave
