// How the effective wavenumber of one layout depends on the direction, from an exact solve.
//
// The mean wave is a sum of plane waves. If k*(θ) = k*(1 + Σ ε_p e^{ipθ}), then to first order the
// wave that is W_N = i^N V_N(k* r) in an isotropic medium becomes
//
//   W_N + Σ ε_p k* ∂W_{N+p}/∂k*.
//
// The rim can add any W_m, but no such derivative. So the ε_p follow by linear least squares from
// what falls on the particles, once the W_m are projected out. Reciprocity leaves only even p.
//
// In a solid the displacement is fitted. Unless the disc is many wavelengths wide, it does not part
// P from S, and the unknowns are then those of the stiffness tensor. Its terms g e^{ipθ} change
// Christoffel's matrix, between the directions along and across the wave, by
//
//   Γ_PP = g,    Γ_PS = ipg/4,    Γ_SS = 0 for |p| = 2, and −g for |p| = 4.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/quantities/wave_trial.hpp"

namespace meanwave {

struct Anisotropy {
  double size = 0;     ///< the largest |k*(θ)/k* − 1|
  double fastest = 0;  ///< the direction of the least Re k*, from 0 to π
};

/// It is zero unless it stands clear of chance, and of `error`, the relative standard error of k*.
/// The layouts are centred, and fill the disc of the level's trial. `wavenumbers` has one for each
/// wave type of the host, the wanted one first.
Anisotropy anisotropy_of(const std::vector<Cluster>& layouts, Wave wave,
                         const ComplexVector& wavenumbers, double error, const Level& level,
                         int threads);

}  // namespace meanwave
