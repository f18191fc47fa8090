#include "meanwave/cylinder/solid_cylinder.hpp"

namespace meanwave {

SolidCylinderSolution solid_t_matrix(const Cylinder& cylinder, const ModelOptions& options) {
  const ModelResult found = effective_t_matrix(cylinder, options);
  SolidCylinderSolution solution{{}, {}, {}, found.solution.order};
  solution.t.assign(options.modes + 1, Eigen::Matrix2cd::Zero());
  for (const Wave wave : cylinder.material.host.waves()) {
    solution.wavenumbers[wave] = found.wavenumbers[wave];
    solution.errors[wave] = found.wavenumber_errors[wave];
    for (const Wave incident : cylinder.material.host.waves()) {
      for (int mode = 0; mode <= options.modes; ++mode)
        solution.t[mode](wave, incident) = found.solution.t_between(mode, wave, incident);
    }
  }
  return solution;
}

}  // namespace meanwave
