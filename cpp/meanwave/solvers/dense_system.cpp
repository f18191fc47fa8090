#include "meanwave/solvers/dense_system.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/solvers/cost.hpp"

namespace meanwave {

template <class Real>
void DenseSystem<Real>::factor(const Configuration& configuration, const Request& request) {
  batch_.deselect();
  if (!request.keeps_factors && !request.incident && batch_.select(configuration, request.modes))
    return;
  count_ = configuration.size(), width_ = equations_->channels_up_to(fidelity_.order);
  const Border border = request.sides ? *request.sides : equations_->modes(request.modes);
  require_dense_room(count_, width_, border.size, fidelity_);
  equations_->load(configuration, {.highest = fidelity_.order, .threads = request.threads});

  const bool is_tuned = equations_->has_tuned_assembly() && (!request.sides || border.size == 0);
  const int modes = request.sides ? no_modes : request.modes;
  const auto assemble = [&] {
    if (is_tuned) return equations_->assemble(matrix_, modes, request.threads);
    assemble_by_blocks(border, request.threads);
  };
  matrix_.resize(count_ * width_, border.size, /*clear=*/!is_tuned);
  matrix_.factor(std::cref(assemble), request.threads);
}

template <class Real>
const ComplexVector& DenseSystem<Real>::form_diagonal(int order) {
  if (batch_.has_selection()) return batch_.diagonal(order);
  return matrix_.border_diagonal(count_ * equations_->channels_up_to(order));
}

// A group of particles is written against itself and those before it. Symmetry gives the rest.
template <class Real>
void DenseSystem<Real>::assemble_by_blocks(const Border& border, int threads) {
  constexpr int group = 8;
  const int size = count_ * width_;
  const std::vector<Unknown> unknowns = unknowns_between(0, count_, width_);
  parallel_for(round_up(count_, group) / group, threads, [&](int index) {
    const int first = index * group * width_, end = std::min(first + group * width_, size);
    const auto rows = std::span(unknowns).first(end), columns = rows.subspan(first);
    ComplexMatrix block(end, end - first), sides(border.size, width_);
    equations_->write(rows, columns, block, {});
    for (int at = first; at < end; at += width_) {
      const int particle = at / width_;
      equations_->add_own(particle, block.block(at, at - first, width_, width_));
      if (border.size > 0) border.write(particle, sides);
      equations_->mix(particle, sides);
      for (int c = 0; c < width_; ++c) {
        const int column = index_of(unknowns[at + c]);
        for (int side = 0; side < border.size; ++side)
          matrix_.set_border(side, column, sides(side, c));
        for (int i = 0; i <= at + c; ++i) {
          const int row = index_of(unknowns[i]);
          matrix_.set(std::max(row, column), std::min(row, column), block(i, at + c - first));
        }
      }
    }
  });
}

template <class Real>
void DenseSystem<Real>::substitute(std::vector<ComplexMatrix>& sides, int threads) const {
  if (count_ == 0) return;
  ComplexMatrix rows(sides[0].rows(), count_ * width_);
  const auto part_of = [&](int j) { return rows(Eigen::all, Eigen::seqN(j, width_, count_)); };
  for (int j = 0; j < count_; ++j) part_of(j) = sides[j];
  constexpr int batch = 96;  // fixed, so that no result depends on the threads
  parallel_batches(int(rows.rows()), batch, threads, [&](int first, int count) {
    auto own = rows.middleRows(first, count);
    ComplexMatrix solved = own;
    matrix_.solve_rows(solved);
    own = solved;
  });
  for (int j = 0; j < count_; ++j) sides[j] = part_of(j);
}

template class DenseSystem<float>;
template class DenseSystem<double>;

}  // namespace meanwave
