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
  BandSearch(std::function<BandCount(double omega)> count, double lowest, double guess,
             double stride)
      : count_(std::move(count)), lowest_(lowest), guess_(guess), stride_(stride) {}

  /// Counts at ω(1 ± share). It does nothing if ω is 0.
  void try_around(double omega, double share);
  /// A frequency above a band by at most this share, even if counts disagree. Bands are numbered
  /// from 0.
  double estimate_roughly(int band, double share);
  /// Bands must be asked for in rising order.
  double find(int band, double tolerance);

 private:
  struct Bracket {
    BandCount low, high;  ///< the counts next below and above a band
    double root;
  };

  void add(double omega);
  /// Once its root is known to this share.
  Bracket bracket(int band, double tolerance);
  /// That count, with the bands that have been found divided out of D.
  BandCount deflated(int place) const;
  /// Whether its two neighbours hold one band between them, and have a much larger |D|. Then its
  /// |D| is small because of that band, and not of one just outside them.
  bool is_dip(int place) const;
  /// The place of the first count that lies above the band, after adding counts on both sides.
  int enclose(int band);
  /// Within the bracket that ends at that place.
  double estimate(int place, int band) const;

  std::function<BandCount(double)> count_;
  double lowest_, guess_, stride_;
  bool is_rough_ = false;
  double newest_ = 0;  ///< the frequency of the last count
  RealVector found_;
  std::vector<BandCount> counts_;  ///< by rising frequency
};

}  // namespace meanwave
