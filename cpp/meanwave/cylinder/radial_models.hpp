// The boundary-layer and pair models, refined until T stops changing.
#pragma once

#include <optional>

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/model.hpp"

namespace meanwave {

/// The grids of an averaged equation are refined at most so often. Each step doubles the work, and
/// about halves the error of the cut in q.
inline constexpr int most_refinements = 6;
inline constexpr double refinement = 1.4;
/// The first grid of q reaches this far beyond the waves, in units of 1/a₁₂: past the hole's first
/// two lobes.
inline constexpr double first_reach = 8;

struct RadialOptions {
  int modes = 0;
  std::optional<int> order = {};
  double tolerance = 1e-4;
  std::optional<LoopMedium> loops = {};  ///< for the pair models
};

/// `wavenumber` is the effective one, which says how fine the basis must be.
CylinderSolution solve_radial(const Cylinder& cylinder, Complex wavenumber,
                              const RadialOptions& options);

}  // namespace meanwave
