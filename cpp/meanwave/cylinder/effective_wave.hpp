// The paper's model: one effective wave, ⟨fₙ⟩ = α_N Fₙ V_{N−n}(k* r). With Rₛ = R − aₛ,
//
//   T_N = −Σ 𝔫(s) Fₙₛ Q_{N−n}(k Rₛ, k* Rₛ) / D_N,      α_N = −(k*² − k²)/(2π D_N),
//   D_N =  Σ 𝔫(s) Fₙₛ N_{N−n}(k Rₛ, k* Rₛ).
//
// At order 0 this is the T-matrix of a homogeneous cylinder: the monopole model.
#pragma once

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

/// The least attenuated root that a cylinder can excite.
Roots cylinder_root(const Material& material, std::optional<int> order, int least_order);

CylinderSolution effective_wave(const Cylinder& cylinder, const Roots& root, int modes,
                                bool with_sources);

}  // namespace meanwave
