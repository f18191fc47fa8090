// g(r) and S(q) of one layout, from its points within a window.
//
// A pair counts by the inverse of the area in which its offset fits, which corrects for the rim.
// S is a periodogram under a taper, averaged over directions. A sharp rim would leak about
// perimeter/area into every q; the taper only blurs q, by about 5 over the window's depth. In an
// ellipse the taper is (1 − ρ²)³. In any other region it rises as sin² of the distance from the
// rim.
#pragma once

#include "meanwave/geometry/configuration.hpp"
#include "meanwave/packing/window.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

/// `count` equal bins.
struct Bins {
  double from, to;
  int count;

  double width() const { return (to - from) / count; }
  double centre(int bin) const { return from + (bin + 0.5) * width(); }
};

/// Each has an unbiased mean over layouts.
struct LayoutStatistics {
  double density = 0;
  double all_pairs = 0;  ///< J(J − 1)/area², since each of J centres has J − 1 others
  RealVector pairs;      ///< g times that, over each bin of r
  RealVector power;      ///< 𝔫 S, at the centre of each bin of q
};

LayoutStatistics layout_statistics(const std::vector<Point>& positions, Ellipse window, Bins r,
                                   Bins q);
LayoutStatistics layout_statistics(const std::vector<Point>& positions, const Region& window,
                                   Bins r, Bins q);

/// The errors are standard errors, and are empty for one layout.
struct MeasuredStructure {
  double density = 0;
  RealVector g = {}, g_error = {}, s = {}, s_error = {};
};

/// Throws if the layouts hold no pair.
MeasuredStructure mean_structure(const std::vector<LayoutStatistics>& layouts);
/// A material's own g over each bin, for all its centres together.
RealVector binned_correlation(const Microstructure& structure, Bins r);

}  // namespace meanwave
