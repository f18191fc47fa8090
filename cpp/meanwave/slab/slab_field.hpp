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

/// Makes a plate's model, given the β of a typical wave.
using PlateMaker = std::function<std::unique_ptr<Plate>(Complex beta)>;
/// The same for any plate. Its model is made once the source has been checked.
ComplexVector plate_field(const PlateExtent& slab, const PlateMaker& make, const Source& source,
                          std::span<const Point> points);

}  // namespace meanwave
