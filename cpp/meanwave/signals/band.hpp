// The frequencies that matter to a pulse, and how much each can add to its peak.
#pragma once

#include <span>

#include "meanwave/signals/pulse.hpp"

namespace meanwave {

/// Each end of the band leaves out this share of the tolerance.
inline constexpr double band_share = 0.1;

class Band {
 public:
  /// It ends where noise takes over, or where the rest is far below `tolerance`.
  /// Several pulses have the envelope of their spectra, once each is scaled to the first one's
  /// peak.
  Band(std::span<const Pulse> pulses, double tolerance);

  double low() const { return low_; }
  double high() const { return high_; }
  /// |S(ω)|, the size of the pulse's spectrum.
  double size(double omega) const { return interpolated(sizes_, omega); }
  /// ∫|S| dω/π over a short interval, over the pulse's peak.
  double peak_share(double low, double high) const;
  /// The frequency below which this share of ∫|S| dω lies.
  double quantile(double share) const;

 private:
  double interpolated(const RealVector& table, double omega) const;

  RealVector sizes_, areas_;  ///< |S|, and its running sum
  double step_, peak_ = 0, low_, high_;
};

}  // namespace meanwave
