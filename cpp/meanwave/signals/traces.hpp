// The ratio of the spectra of two recorded traces, over the band in which both can be trusted.
//
// The delay between their peaks is taken out before the phase is unwrapped, on a grid so fine that
// no echo can turn the phase by π in one step. That leaves a number of whole turns open.
// Both spectra are taken at the same frequencies, which resamples traces of different steps
// exactly.
#pragma once

#include <array>
#include <optional>

#include "meanwave/signals/recorded_trace.hpp"

namespace meanwave {

/// The phase at ω = 0, and its standard deviation, in turns.
using Intercept = std::array<double, 2>;

/// Each vector has an entry for each frequency. A fit may take their noise as independent.
struct TraceRatio {
  RealVector omega;
  ComplexVector logarithm;   ///< ln(specimen/reference), but for whole turns of its phase
  RealVector error;          ///< the standard deviation of each part of the logarithm
  std::vector<bool> usable;  ///< where both traces stand clear of their noise
  /// By straight lines through the lower half of the usable band, and through all of it.
  std::array<Intercept, 2> intercepts;
  bool is_aliased;  ///< whether the pulse's band reaches half the lower sampling rate
};

/// `noise` is the standard deviation of a sample, which is otherwise estimated for each trace.
/// Throws if no band is usable.
TraceRatio trace_ratio(const RecordedTrace& reference, const RecordedTrace& specimen,
                       std::optional<double> noise);

/// How far each value of a smooth curve lies above the line between its two neighbours, kept within
/// what `error` allows. The value less this is nearly as good, and does not hold its own noise.
///
/// An error bar that follows from a datum's own noise weighs high and low data unequally, which
/// biases a fit. So error bars are made from such values.
RealVector excess_over_neighbours(const RealVector& values, const RealVector& error);

}  // namespace meanwave
