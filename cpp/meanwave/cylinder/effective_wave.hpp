// The paper's model: one effective wave, ⟨fₙ⟩ = α_N Fₙ V_{N−n}(k* r), for each of the host's wave
// types. With Rₛ = R − aₛ, and Q and N as in special/cross_products.hpp,
//
//   T_N = −𝐐 𝐍⁻¹,      𝐐 = Σ 𝔫(s) Fₙₛ Q_{N−n}(k Rₛ, k* Rₛ)/(k*² − k²),      and 𝐍 likewise.
//
// These are blocks, with a row for each of the host's waves and a column for each effective one.
// The amounts α_N = −𝐍⁻¹/2π cancel the host's waves inside. In a fluid at order 0, this is the
// T-matrix of a homogeneous cylinder: the monopole model.
#pragma once

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/effective_waves.hpp"

namespace meanwave {

/// The least order of the particles that the modes up to this one need.
int effective_wave_order(const Cylinder& cylinder, int modes);

/// `roots` are the material's `leading_roots`. The sources are known only in a fluid host.
CylinderSolution effective_wave(const Cylinder& cylinder, const Roots& roots, int modes,
                                bool with_sources);

}  // namespace meanwave
