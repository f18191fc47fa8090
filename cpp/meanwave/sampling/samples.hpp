// Monte Carlo for more than the modal mean: single samples, and maps of the field. Both draw the
// configurations of plain sampling, so sample i is the same in all three.
#pragma once

#include "meanwave/base/parallel.hpp"
#include "meanwave/cluster/field.hpp"
#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/moments.hpp"

namespace meanwave {

struct SingleSamples {
  ComplexVector matrices;  ///< [sample][scattered order][incident order]
  ComplexVector naive;     ///< [sample][N]: the field scattered from V_N at (R, 0), over H_N(kR)
  std::vector<int> counts;
};

SingleSamples single_samples(const Ensemble& ensemble, int order, int modes, int samples,
                             int threads, const Progress& progress = {});

/// The moments of the total field minus the incident one.
Moments sampled_field(const Ensemble& ensemble, int order, const Source& source,
                      std::span<const Point> points, int samples, int threads,
                      const Progress& progress = {});

}  // namespace meanwave
