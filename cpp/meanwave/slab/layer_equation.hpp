// The averaged equation in a slab, with no effective-wave ansatz: the cylinder's, in x alone.
//
// A source wave of wavevector Q = (p, β) excites −i^{n−m} e^{i(m−n)θ} 𝒩_{m−n}(|Q|), with the 𝒩 of
// the dispersion equation. ⟨fₙ⟩ is a Fourier series on the grid of a Periodisation, plus the host's
// two plane waves. Multiplying by the density is a convolution, taken by FFT with the exact
// transform of the profile, and GMRES does the rest.
//
// Loops add their terms of the dispersion equation to the kernel. The one that returns to the same
// particle then goes as the density nearby. It is cut off at short waves, which smooths that
// density over about a contact distance, as the distance to the partner does.
#pragma once

#include "meanwave/dispersion/bulk_model.hpp"
#include "meanwave/slab/sheets.hpp"

namespace meanwave {

/// Resolves wavenumbers up to `highest`. `bulk` has the loops, if any, at some density of the slab.
SlabPassages solve_layer_equation(const Sheets& sheets, const BulkModel& bulk, double highest,
                                  double tolerance);

}  // namespace meanwave
