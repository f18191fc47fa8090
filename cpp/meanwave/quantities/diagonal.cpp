#include "meanwave/quantities/diagonal.hpp"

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
  if (reads_form_diagonal()) return read_diagonal(system.form_diagonal(fidelity_.order), values);
  if (!wall_) return read_blocks(system.form(), values);
  const FilledWall filled(*wall_, to_channel_matrix(system.form()), modes_);
  values = harmonic_matrix(filled.t_matrix()).diagonal().tail(modes_ + 1);
}

bool Diagonal::reread(System& finer, Eigen::VectorXcd& values) const {
  if (!reads_form_diagonal() || !finer.holds(fidelity_)) return false;
  read_diagonal(finer.form_diagonal(fidelity_.order), values);
  return true;
}

// A wave keeps its cosine or sine in its own type, and trades one for the other as it converts.
void Diagonal::read_blocks(const ComplexMatrix& form, Eigen::VectorXcd& values) const {
  const int rows = border_rows(modes_), types = scene_.host.wave_types();
  values.resize(values_per_mode(scene_.host) * (modes_ + 1));
  for (int mode = 0, next = 0; mode <= modes_; ++mode) {
    const int cosine = mode, sine = mode == 0 ? 0 : modes_ + mode;  // mode 0 has one channel
    for (int scattered = 0; scattered < types; ++scattered) {
      for (int incident = scattered; incident < types; ++incident) {
        const auto part = form.block(scattered * rows, incident * rows, rows, rows);
        values[next++] = 0.5 * (incident == scattered
                                    ? part(cosine, cosine) + part(sine, sine)
                                    : imaginary_unit * (part(cosine, sine) - part(sine, cosine)));
      }
    }
  }
  require_finite_solution(values.sum());
}

}  // namespace meanwave
