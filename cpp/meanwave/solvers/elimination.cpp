#include "meanwave/solvers/elimination.hpp"

#include <numeric>

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/linalg/substitution.hpp"

namespace meanwave {
namespace {

/// The redundant unknowns radiate nothing, so their block is nearly real and a pivot can be small
/// by chance. Each try keeps the worst one back.
constexpr int most_tries = 4;

Eigen::Map<ComplexMatrix> matrix_in(AlignedBuffer& buffer, int rows, int columns) {
  return {buffer.reserve<Complex>(std::size_t(rows) * columns + 1), rows, columns};
}

}  // namespace

ComplexMatrix Elimination::forward(ComplexMatrix& sides) const {
  const auto& [skeleton, redundant, weights] = interpolation;
  ComplexMatrix kept = sides(Eigen::all, skeleton);
  sides = sides(Eigen::all, redundant).eval();
  add_product(as_real(sides), -1, operand(as_real(kept)), operand(weights.transpose()),
              length(skeleton), 1);
  substitute_forward(factor, sides, kept);
  return kept;
}

ComplexMatrix Elimination::back(ComplexMatrix on_redundant, ComplexMatrix on_skeleton) const {
  const auto& [skeleton, redundant, weights] = interpolation;
  substitute_back(factor, on_redundant, on_skeleton);
  add_product(as_real(on_skeleton), -1, operand(as_real(on_redundant)), operand(weights),
              length(redundant), 1);
  ComplexMatrix all(on_skeleton.rows(), length(redundant) + length(skeleton));
  all(Eigen::all, redundant) = on_redundant;
  all(Eigen::all, skeleton) = on_skeleton;
  return all;
}

void Eliminator::load(const ComplexMatrix& matrix, const Interpolation& interpolation,
                      const Eigen::Ref<ComplexMatrix>& form, int threads) {
  const auto& [skeleton, redundant, weights] = interpolation;
  const int r = length(redundant), s = length(skeleton), size = r + s + int(form.cols());
  std::vector<int> order = redundant;
  order.insert(order.end(), skeleton.begin(), skeleton.end());
  auto columns = matrix_in(columns_, size, r + s);
  for (int j = 0; j < r + s; ++j) {
    const Complex* from = matrix.col(order[j]).data();
    Complex* to = columns.col(j).data();
    for (int i = 0; i < r + s; ++i) to[i] = from[order[i]];
    std::copy_n(from + matrix.rows() - form.cols(), form.cols(), to + r + s);
  }
  const simd::Operand t = operand(weights.transpose());
  add_product(as_real(columns.leftCols(r)), -1, operand(as_real(columns.rightCols(s))), t, s,
              threads);
  // The block (r, r) ends symmetric, so its rows can be treated as the columns of its transpose.
  auto crossed = matrix_in(crossed_, r, r + s);
  crossed = columns.topLeftCorner(r + s, r).transpose();
  add_product(as_real(crossed.leftCols(r)), -1, operand(as_real(crossed.rightCols(s))), t, s,
              threads);
  columns.topLeftCorner(r, r) = crossed.leftCols(r);

  system_.resize(size, 0, false);
  for (int j = 0; j < r + s; ++j) system_.set_column(j, &columns(j, j));
  for (int j = 0; j < form.cols(); ++j) system_.set_column(r + s + j, &form(j, j));
}

ComplexMatrix Eliminator::eliminate(const ComplexMatrix& matrix, Interpolation& interpolation,
                                    Eigen::Ref<ComplexMatrix> form, int threads) {
  const int unknowns = int(matrix.cols()), border = int(form.cols());
  const int passed = int(matrix.rows()) - unknowns - border;
  const auto& redundant = interpolation.redundant;
  for (int tries = 1;; ++tries) {
    while (length(redundant) % simd::column_group != 0) interpolation.keep(length(redundant) - 1);
    load(matrix, interpolation, form, threads);
    if (redundant.empty()) break;
    const double growth = system_.eliminate(length(redundant), unknowns, threads);
    if (growth <= largest_growth_ || (tries >= most_tries && std::isfinite(growth))) break;
    int worst = 0;
    for (int j = 1; j < length(redundant); ++j) {
      if (std::norm(system_.pivot(j)) < std::norm(system_.pivot(worst))) worst = j;
    }
    interpolation.keep(worst);
  }
  const int r = length(redundant), s = unknowns - r;
  ComplexMatrix reduced(s + passed + border, s);
  for (int j = 0; j < s; ++j) {
    system_.get_column(r + j, &reduced(j, j));
    if (passed == 0) continue;
    reduced.col(j).tail(border) = reduced.col(j).segment(s, border).eval();
    reduced.col(j).segment(s, passed) =
        matrix.col(interpolation.skeleton[j]).segment(unknowns, passed);
  }
  for (int j = 0; j < border; ++j) system_.get_column(unknowns + j, &form(j, j));
  return reduced;
}

double Eliminator::border_residual(const ComplexMatrix& matrix, const Interpolation& interpolation,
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
