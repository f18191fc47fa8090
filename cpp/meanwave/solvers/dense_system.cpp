#include "meanwave/solvers/dense_system.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/solvers/cost.hpp"

namespace meanwave {

template <class Real>
void DenseSystem<Real>::factor(const Configuration& configuration, const Request& request) {
  if (batch_ && !(foreseen_ = batch_->find(configuration, request.modes)).empty()) return;
  count_ = configuration.size(), width_ = equations_->channels_up_to(fidelity_.order);
  const Border border = request.waves ? *request.waves : equations_->modes(request.modes);
  require_dense_room(count_, width_, border.size, fidelity_);
  equations_->load(configuration, {.highest = fidelity_.order, .threads = request.threads});

  const bool is_tuned = equations_->has_tuned_assembly() && !request.waves;
  const auto assemble = [&] {
    if (is_tuned) return equations_->assemble(matrix_, request.modes, request.threads);
    assemble_by_blocks(border, request.threads);
  };
  matrix_.resize(count_ * width_, border.size, /*clear=*/!is_tuned);
  matrix_.factor(std::cref(assemble), request.threads);

  solutions_.clear();
  if (request.keeps_solutions) append_solutions(border);
  if (request.incident) append_solutions(*request.incident);
}

template <class Real>
void DenseSystem<Real>::foresee(std::span<const Configuration> configurations,
                                const Request& request) {
  if (!fidelity_.single_precision || !equations_->plain_scene()) return;
  if (!batch_) batch_.emplace(*equations_->plain_scene(), fidelity_.order);
  batch_->solve(configurations, request.modes);
}

template <class Real>
const ComplexVector& DenseSystem<Real>::form_diagonal(int order) {
  if (foreseen_.empty()) return matrix_.border_diagonal(count_ * equations_->channels_up_to(order));
  const int size = length(foreseen_) / (fidelity_.order + 1);
  diagonal_.assign(foreseen_.begin() + order * size, foreseen_.begin() + (order + 1) * size);
  return diagonal_;
}

// A group of particles is written against itself and those before it. Symmetry gives the rest.
template <class Real>
void DenseSystem<Real>::assemble_by_blocks(const Border& border, int threads) {
  constexpr int group = 8;
  const int size = count_ * width_;
  std::vector<Unknown> unknowns;
  for (int i = 0; i < size; ++i) unknowns.push_back({i / width_, i % width_});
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
void DenseSystem<Real>::append_solutions(const Border& sides) {
  solutions_.resize(count_, ComplexMatrix(width_, 0));
  if (count_ == 0 || sides.size == 0) return;
  ComplexMatrix columns(count_ * width_, sides.size), entries(sides.size, width_);
  const auto rows_of = [&](int particle) {
    return columns(Eigen::seqN(particle, width_, count_), Eigen::all);
  };
  for (int j = 0; j < count_; ++j) {
    sides.write(j, entries);
    equations_->mix(j, entries);
    rows_of(j) = entries.transpose();
  }
  for (auto column : columns.colwise()) {
    check_interrupt();
    column = matrix_.solve(column);
  }
  for (int j = 0; j < count_; ++j) {
    solutions_[j].conservativeResize(width_, solutions_[j].cols() + sides.size);
    solutions_[j].rightCols(sides.size) = equations_->unmixed(j, rows_of(j));
  }
}

template class DenseSystem<float>;
template class DenseSystem<double>;

}  // namespace meanwave
