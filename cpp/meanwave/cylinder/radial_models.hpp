// The boundary-layer and pair models, refined until T stops changing.
#pragma once

#include <optional>

#include "meanwave/cylinder/cylinder.hpp"

namespace meanwave {

struct RadialOptions {
  int modes = 0;
  std::optional<int> order = {};
  double tolerance = 1e-4;
  /// For pairs: the wavenumber of the medium between the two particles.
  std::optional<Complex> loop_wavenumber = {};
  bool screens_loops = false;
};

/// `wavenumber` is the effective one, which says how fine the basis must be.
CylinderSolution solve_radial(const Cylinder& cylinder, Complex wavenumber,
                              const RadialOptions& options);

}  // namespace meanwave
