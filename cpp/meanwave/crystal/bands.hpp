// A lossless crystal's bands and their number, with the order chosen if none is given.
#pragma once

#include "meanwave/crystal/band_counter.hpp"
#include "meanwave/crystal/band_search.hpp"

namespace meanwave {

struct Bands {
  RealVector omega;  ///< rising
  Truncation truncation;
  int resonant_order;  ///< a lower order than this loses bands
};

/// The bands first … first + count − 1 at one wavevector, where the lowest is 0.
Bands find_bands(const BandCounter& counter, Point wavevector, int first, int count,
                 const ClusterOptions& options);

struct CountedBands {
  int below;
  Truncation truncation;  ///< its error is the likely one of the bands, since a count has none
  int resonant_order;
};

CountedBands count_bands(const BandCounter& counter, double omega, Point wavevector,
                         const ClusterOptions& options);

/// No search goes to a finer tolerance.
inline constexpr double finest_search = 1e-14;
/// The same Bloch vector, folded. Within rounding of Γ it is exactly Γ.
Point in_first_zone(const BandCounter& counter, Point wavevector);
/// A search at a folded wavevector, which starts near this band.
BandSearch search_for(const BandCounter& counter, Point wavevector, int band,
                      std::function<BandCount(double)> count);

}  // namespace meanwave
