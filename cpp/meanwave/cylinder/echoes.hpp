// The error of averaging a cylinder's contents before the wall is put around them.
//
// The exact mean also holds the waves that a particle sends to the wall and gets back. With δt the
// contents' fluctuation and ρ̃ the wall's echo, the first such term is
//
//   ΔT_N = (dT_N/dt_N) Σ_M ρ̃_M ⟨δt_NM δt_MN⟩.
//
// It is estimated for particles that scatter once, in a uniform disc of the effective wavenumber:
// ⟨δt_NM δt_MN⟩ = ∫ 𝔫 (Σₙ Tₙ ψ_{N−n} ψ_{M−n})² dA, where ψ_l is the wave that V_l makes in it.
#pragma once

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

/// ΔT_N/T_N for N = 0 … modes. `root` is that of `typical`, the material at its mean density.
ComplexVector echo_shares(const Cylinder& cylinder, const Material& typical, const Roots& root,
                          int modes);

}  // namespace meanwave
