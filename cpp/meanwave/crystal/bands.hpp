// A lossless crystal's bands, their number and their modes, with the order chosen if none is given.
#pragma once

#include "meanwave/crystal/band_counter.hpp"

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

/// The field of a band that lies near `omega` at this order, with all components of each point in
/// turn. Its mean square over the cell is about 1. Degenerate bands get independent fields.
ComplexVector mode_field(const BandCounter& counter, Point wavevector, int band, double omega,
                         int order, std::span<const Point> points, int threads);

}  // namespace meanwave
