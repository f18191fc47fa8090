// One recorded trace: the part of it that a gate keeps, its noise, and what is wrong with it.
#pragma once

#include <array>
#include <optional>

#include "meanwave/signals/pulse.hpp"

namespace meanwave {

/// The first and the last time to keep. A tenth of that span is tapered at each end.
using Gate = std::array<double, 2>;

/// A hump of the trace's envelope that stands apart from the others.
struct Arrival {
  double time;
  double height;  ///< over that of the highest one within the gate
  double width;   ///< how long it stays above half its height
  bool is_kept;   ///< whether it lies within the gate
};

struct TraceFaults {
  bool is_cut;                    ///< the pulse still rings at an end of the gate or the record
  int clipped;                    ///< how many of the kept samples sit at the recorder's limit
  std::vector<Arrival> arrivals;  ///< of the whole record; the highest kept one is the first
};

class RecordedTrace {
 public:
  /// Throws if the gate keeps too little.
  RecordedTrace(Pulse record, std::optional<Gate> gate);

  double step() const { return record_.step; }
  /// Of the part that is kept.
  double duration() const { return step() * length(kept_); }
  double peak_time() const { return record_.start + step() * (first_ + peak_); }

  /// ∫ s exp(iωt) dt at ω = 2πk/period for k < count, with t counted from the peak.
  ComplexVector spectrum(double period, int count) const;
  /// The standard deviation of white noise that is as strong as the trace's is below `omega`.
  double noise(double omega) const;
  /// What white noise of unit deviation adds to each part of the spectrum.
  double noise_gain() const;
  /// `noise` is the standard deviation of a sample, which is otherwise estimated.
  TraceFaults faults(std::optional<double> noise) const;

 private:
  double height() const { return std::abs(kept_[peak_]); }
  double weight(int sample) const;
  RealVector tapered() const;
  bool is_cut(double noise, double omega) const;
  std::vector<Arrival> arrivals(double noise, double lowest, double highest) const;

  Pulse record_;
  std::optional<Gate> gate_;
  int first_ = 0, peak_ = 0;
  RealVector kept_;  ///< the samples from `first_` on, less their mean
};

}  // namespace meanwave
