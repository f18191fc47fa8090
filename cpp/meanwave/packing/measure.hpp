// What a packing really delivers, measured on its own draws.
#pragma once

#include "meanwave/base/parallel.hpp"
#include "meanwave/packing/packing.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

/// The mean number of particles of each species.
RealVector measure_counts(const Packing& packing, std::uint64_t seed, int samples);

/// g(r) of each pair at the centres of `bins` rings from contact to `reach`. The histogram is
/// divided by that of independent uniform points in the same discs, which corrects for the rim.
std::vector<CorrelationTable> measure_correlations(const Packing& packing, std::uint64_t seed,
                                                   int samples, double reach, int bins,
                                                   const Progress& progress = {});

}  // namespace meanwave
