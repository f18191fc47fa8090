// Packings with any pair correlation.
//
// The discs of a hard-disc fluid in a periodic box are moved downhill, until their g(r) near by
// (pair_misfit.hpp) and their S(q) at long waves (ring_misfit.hpp) are the target's. A second
// descent keeps only what must hold exactly: no overlap, and a stealthy target's zero.
//
// A shell needs several pairs, so a box holds at least a few hundred discs. A small specimen takes
// one of its many windows, which lie too far apart to be correlated.
#pragma once

#include "meanwave/packing/packing.hpp"
#include "meanwave/packing/wave_sums.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

struct PackingTarget {
  std::shared_ptr<const Microstructure> structure;
  double stealthy_wavenumber = 0;  ///< below which S must vanish
  /// For large boxes. A non-uniform FFT here makes their cost J log J, and not J².
  WaveSumsMaker fast_sums = direct_wave_sums;
};

/// The largest errors of g and of S, each over the larger of its value and 1.
struct Mismatch {
  double correlation, structure_factor;
};

/// Fills one box at the filling's densities. Throws, with how near it came, if that is far off.
Mismatch try_target(const Filling& filling, const PackingTarget& target);

/// Copies of the packing share the boxes that were last filled.
Packing make_packing(const Filling& filling, const PackingTarget& target);

}  // namespace meanwave
