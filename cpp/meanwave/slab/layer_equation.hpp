// The averaged equation in a slab, with no effective-wave ansatz: the cylinder's, in x alone.
//
// A source wave of wavevector Q = (p, β) excites −i^{n−m} e^{i(m−n)θ} 𝒩_{m−n}(|Q|), with the 𝒩 of
// the dispersion equation. ⟨fₙ⟩ is a Fourier series on the grid of a Periodisation, plus the host's
// two plane waves. Multiplying by the density is a convolution, taken by FFT with the exact
// transform of the profile, and GMRES does the rest.
#pragma once

#include "meanwave/slab/sheets.hpp"

namespace meanwave {

/// Resolves wavenumbers up to `highest`.
SlabPassages solve_layer_equation(const Sheets& sheets, double highest, double tolerance);

}  // namespace meanwave
