#include "meanwave/solvers/elimination.hpp"

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/linalg/tiles.hpp"

namespace meanwave {
namespace {

/// The redundant unknowns radiate nothing, so their block is nearly real and a pivot can be small
/// by chance. Each try keeps the worst one back.
constexpr int most_tries = 4;

Eigen::Map<ComplexMatrix> matrix_in(AlignedBuffer& buffer, int rows, int columns) {
  return {buffer.reserve<Complex>(std::size_t(rows) * columns + 1), rows, columns};
}

}  // namespace

Eliminator::Matrix Eliminator::new_matrix(int unknowns, int sides) {
  return matrix_in(matrix_, unknowns + sides, unknowns);
}

// The blocks become B = A_sr − A_ss Tᵀ, and the symmetric part of A_rr − (A_rs + Bᵀ) Tᵀ.
void Eliminator::load(const Matrix& matrix, const Interpolation& interpolation, int sides,
                      int threads) {
  const auto& [skeleton, redundant, weights] = interpolation;
  const int r = length(redundant), s = length(skeleton), size = r + s + sides;
  std::vector<int> order = redundant;
  order.insert(order.end(), skeleton.begin(), skeleton.end());
  auto columns = matrix_in(columns_, size, r + s);
  for (int j = 0; j < r + s; ++j) {
    const Complex* from = matrix.col(order[j]).data();
    Complex* to = columns.col(j).data();
    for (int i = 0; i < r + s; ++i) to[i] = from[order[i]];
    std::copy_n(from + matrix.rows() - sides, sides, to + r + s);
  }
  const auto subtract_skeleton = [&](auto rows) {
    add_product(as_real(rows.leftCols(r)), -1, operand(as_real(rows.rightCols(s))),
                operand(weights.transpose()), s, threads);
  };
  subtract_skeleton(columns.bottomRows(s + sides));
  visit_in_tiles(s, r, false, [&](int i, int j) { columns(j, r + i) += columns(r + i, j); });
  subtract_skeleton(columns.topRows(r));
  visit_in_tiles(r, r, true,
                 [&](int i, int j) { columns(i, j) = 0.5 * (columns(i, j) + columns(j, i)); });

  system_.resize(size, 0, false);
  system_.set_columns(columns);
}

PackedColumns Eliminator::eliminate(const Matrix& matrix, Interpolation& interpolation,
                                    Eigen::Ref<ComplexMatrix> form, double threshold, int threads) {
  const int unknowns = int(matrix.cols()), border = int(form.cols());
  const int passed = int(matrix.rows()) - unknowns - border;
  const auto& redundant = interpolation.redundant;
  // Rounding times the growth must stay below the threshold.
  const double largest_growth = std::clamp(1e15 * threshold, 1e4, 1e7);
  if (has_single_weights(threshold))  // so that they are kept just as they were used
    interpolation.weights = interpolation.weights.cast<float>().cast<double>();
  for (int tries = 1;; ++tries) {
    while (length(redundant) % simd::column_group != 0) interpolation.keep(length(redundant) - 1);
    load(matrix, interpolation, border, threads);
    if (redundant.empty()) break;
    const double growth = system_.eliminate(length(redundant), unknowns, threads);
    if (growth <= largest_growth || (tries >= most_tries && std::isfinite(growth))) break;
    int worst = 0;
    for (int j = 1; j < length(redundant); ++j) {
      if (std::norm(system_.pivot(j)) < std::norm(system_.pivot(worst))) worst = j;
    }
    interpolation.keep(worst);
  }
  const int r = length(redundant), s = unknowns - r;
  PackedColumns reduced(s + passed + border, s);
  for (int j = 0; j < s; ++j) {
    auto column = reduced.column(j);
    system_.get_column(r + j, column.data());
    if (passed == 0) continue;
    column.tail(border) = column.segment(s - j, border).eval();
    column.segment(s - j, passed) = matrix.col(interpolation.skeleton[j]).segment(unknowns, passed);
  }
  Eigen::VectorXcd share(border);
  for (int j = 0; j < border; ++j) {
    system_.get_column(unknowns + j, share.data());
    form.col(j).tail(border - j) += share.head(border - j);
  }
  return reduced;
}

double Eliminator::border_residual(const Matrix& matrix, const Interpolation& interpolation,
                                   int sides, int threads) {
  const auto& [skeleton, redundant, weights] = interpolation;
  const int r = length(redundant), s = length(skeleton);
  if (r == 0) return 0;
  auto border = matrix_in(columns_, sides, r + s);
  for (int j = 0; j < r + s; ++j)
    border.col(j) = matrix.col(j < r ? redundant[j] : skeleton[j - r]).segment(r + s, sides);
  add_product(as_real(border.leftCols(r)), -1, operand(as_real(border.rightCols(s))),
              operand(weights.transpose()), s, threads);
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(sides);
  for (int j = 0; j < r; ++j) squares += border.col(j).cwiseAbs2();
  return std::sqrt(squares.maxCoeff() / r);
}

}  // namespace meanwave
