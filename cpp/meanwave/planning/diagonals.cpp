#include "meanwave/planning/diagonals.hpp"

#include "meanwave/equations/basis.hpp"

namespace meanwave {

Diagonal::Diagonal(const Ensemble& ensemble, const Fidelity& fidelity, int modes)
    : fidelity_(fidelity),
      modes_(modes),
      request_(averaged_request(fidelity, ensemble.inner_modes(fidelity.order, modes))),
      scene_(ensemble.scene(fidelity)) {
  if (ensemble.surround) wall_ = ensemble.wall(fidelity.order, modes);
}

void Diagonal::measure(const Configuration& configuration, System& system,
                       Eigen::VectorXcd& values) const {
  system.factor(configuration, request_);
  if (!wall_) return read_diagonal(system.form_diagonal(fidelity_.order), values);
  const FilledWall filled(*wall_, to_channel_matrix(system.form()), modes_);
  values = harmonic_matrix(filled.t_matrix()).diagonal().tail(modes_ + 1);
}

bool Diagonal::reread(System& finer, Eigen::VectorXcd& values) const {
  if (wall_ || !finer.holds(fidelity_)) return false;
  read_diagonal(finer.form_diagonal(fidelity_.order), values);
  return true;
}

}  // namespace meanwave
