// A slab's mean field under any source, as a sum of plane waves.
//
// A beam is one over real angles. A point source is (i/4π) ∫ e^{iβ(y − y₀) + iα|x − x₀|} dβ/α, on a
// path that passes the branch points and the slab's guided waves as far off as the span in y
// allows.
#pragma once

#include "meanwave/particles/source.hpp"
#include "meanwave/slab/slab_waves.hpp"

namespace meanwave {

/// The mean total field less the incident one. Throws if a source is inside, or grazes.
ComplexVector slab_field(const Slab& slab, const SlabOptions& options, const Source& source,
                         std::span<const Point> points);

}  // namespace meanwave
