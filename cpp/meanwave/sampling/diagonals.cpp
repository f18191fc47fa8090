#include "meanwave/sampling/diagonals.hpp"

namespace meanwave {

Diagonals::Diagonals(const Ensemble& ensemble, int modes, const Scene<double>& full,
                     const Scene<float>* single)
    : ensemble_(ensemble), modes_(modes), scene_(full), full_(full) {
  if (single) single_.emplace(*single);
}

void Diagonals::solve(const Configuration& configuration, const Fidelity& fidelity,
                      Eigen::VectorXcd& values) {
  const int order = fidelity.order, inner = ensemble_.inner_modes(order, modes_);
  factored_ = fidelity;
  if (fidelity.single_precision) {
    single_->factor(configuration, order, modes_);
    return single_->diagonal(order, values.data());
  }
  if (!fidelity.is_hierarchical()) {
    full_.factor(configuration, order, inner);
    if (!ensemble_.surround) return full_.diagonal(order, values.data());
  }
  const ComplexMatrix form =
      fidelity.is_hierarchical()
          ? solve_to_tolerance(scene_, configuration, request_for(fidelity, inner)).form
          : full_.form();
  if (!ensemble_.surround) {
    values = diagonal_of(form);
    return;
  }
  if (!walls_.contains(order)) walls_.emplace(order, ensemble_.wall(order, modes_));
  const ComplexMatrix whole =
      FilledWall(walls_.at(order), to_channel_matrix(form), modes_).t_matrix();
  values = harmonic_matrix(whole).diagonal().tail(modes_ + 1);
}

void Diagonals::solve_again(const Configuration& configuration, const Fidelity& fidelity,
                            Eigen::VectorXcd& values) {
  if (!shares_factors(ensemble_, factored_, fidelity))
    return solve(configuration, fidelity, values);
  if (fidelity.single_precision) return single_->diagonal(fidelity.order, values.data());
  full_.diagonal(fidelity.order, values.data());
}

}  // namespace meanwave
