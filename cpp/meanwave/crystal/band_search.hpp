// The frequencies of given bands at one wavevector and one order, from counts.
//
// Counts bracket each band, so none is missed. If a bracket holds m bands, the next frequency is
// the r that fits log |D| = m log |ω − r| + a + bω through its ends and the nearest count outside
// it. That converges fast on a single band or a degenerate set, and splits any other set.
#pragma once

#include "meanwave/crystal/band_counter.hpp"

namespace meanwave {

class BandSearch {
 public:
  /// `lowest` is a frequency below which bands count as zero, or 0. The search starts at `guess`,
  /// and climbs by at most the factor `stride` at a time.
  BandSearch(std::function<BandCount(double omega)> count, double lowest, double guess, double stride)
      : count_(std::move(count)), lowest_(lowest), guess_(guess), stride_(stride) {}

  /// Counts on both sides of a frequency, this share of it away, unless it is zero.
  void try_around(double omega, double share);
  /// A frequency above a band by at most this share, even if counts disagree. Bands are numbered
  /// from 0.
  double estimate_roughly(int band, double share);
  double find(int band, double tolerance);

 private:
  void add(double omega);
  /// The counts next below and above a band, once they are within this share of each other.
  std::pair<BandCount, BandCount> bracket(int band, double tolerance);
  /// The place of the first count that lies above the band, after adding counts on both sides.
  int enclose(int band);
  /// Within the bracket that ends at that place.
  double estimate(int place, int band) const;

  std::function<BandCount(double)> count_;
  double lowest_, guess_, stride_;
  bool is_rough_ = false;
  std::vector<BandCount> counts_;  ///< by rising frequency
};

}  // namespace meanwave
