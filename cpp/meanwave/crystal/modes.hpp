// The field of a crystal's mode: the null vector of its matrix, on a band.
#pragma once

#include "meanwave/crystal/band_counter.hpp"

namespace meanwave {

/// The field of a band that lies near `omega` at this order, with all components of each point in
/// turn. Its mean square over the cell is about 1. Degenerate bands get independent fields.
ComplexVector mode_field(const BandCounter& counter, Point wavevector, int band, double omega,
                         int order, std::span<const Point> points, int threads);

}  // namespace meanwave
