#include "meanwave/solvers/general_system.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// About so many columns are written at a time.
constexpr int written_columns = 256;

}  // namespace

ComplexMatrix whole_matrix(const Equations& equations, Entries entries, int threads) {
  const int spare = equations.free_wave_unknowns();
  const int count = equations.configuration().size(), width = equations.common_width();
  const double wanted = double(count) * width + spare;
  if (const double bytes = 1.3 * sizeof(Complex) * square(wanted); !is_negligible(bytes)) {
    require_memory(bytes, message_of("the periodic system of ", count, " particles (", Long(wanted),
                                     " unknowns)"));
  }
  const int size = count * width, group = std::max(written_columns / std::max(width, 1), 1);
  const std::vector<Unknown> unknowns = unknowns_between(0, count, width);
  ComplexMatrix matrix(size + spare, size + spare);
  parallel_for(round_up(count, group) / group, threads, [&](int index) {
    const int first = index * group * width, columns = std::min(group * width, size - first);
    const int top = entries == Entries::lower ? first : 0;
    equations.write(std::span(unknowns).subspan(top), std::span(unknowns).subspan(first, columns),
                    matrix.block(top, first, size - top, columns), {});
    for (int at = first; at < first + columns; at += width)
      equations.add_own(at / width, matrix.block(at, at, width, width));
  });
  equations.write_free_waves(matrix);
  return matrix;
}

void GeneralSystem::factor(const Configuration& configuration, const Request& request) {
  factors_.reset();
  equations_->load(configuration, {.highest = fidelity_.order, .threads = request.threads});
  border_ =
      whole_sides(*equations_, request.sides ? *request.sides : equations_->modes(request.modes));
  factors_.emplace(whole_matrix(*equations_, Entries::all, request.threads), request.threads);
}

ComplexMatrix GeneralSystem::form() const {
  return complex_product(border_.transpose(), factors_->solve(border_));
}

const ComplexVector& GeneralSystem::form_diagonal(int /*order*/) {
  const Eigen::VectorXcd diagonal = form().diagonal();
  return diagonal_ = {diagonal.begin(), diagonal.end()};
}

void GeneralSystem::substitute(std::vector<ComplexMatrix>& sides, int /*threads*/) const {
  if (sides.empty()) return;
  const int width = equations_->common_width();
  ComplexMatrix columns = ComplexMatrix::Zero(border_.rows(), sides[0].rows());
  for (int j = 0; j < length(sides); ++j)
    columns.middleRows(j * width, width) = sides[j].transpose();
  columns = factors_->solve(std::move(columns));
  for (int j = 0; j < length(sides); ++j)
    sides[j] = columns.middleRows(j * width, width).transpose();
}

}  // namespace meanwave
