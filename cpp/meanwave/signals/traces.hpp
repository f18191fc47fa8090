// The ratio of the spectra of two recorded traces, over the band in which both can be trusted.
//
// The delay between their peaks is taken out before the phase is unwrapped, on a grid so fine that
// no echo can turn the phase by π in one step. That leaves a number of whole turns open.
#pragma once

#include <array>
#include <optional>

#include "meanwave/signals/pulse.hpp"

namespace meanwave {

/// Each vector has an entry for each frequency. Their noise is independent.
struct TraceRatio {
  RealVector omega;
  ComplexVector logarithm;   ///< ln(specimen/reference), but for whole turns of its phase
  RealVector error;          ///< the standard deviation of each part of the logarithm
  std::vector<bool> usable;  ///< where both traces stand clear of their noise
  /// The phase at ω = 0, in turns, by straight lines through the lower half of the usable band, and
  /// through all of it.
  std::array<double, 2> intercepts;
  std::array<bool, 2> is_cut;  ///< whether each trace still rings at one of its ends
};

/// The traces must have one step. `noise` is the standard deviation of a sample, which is otherwise
/// estimated for each trace. Throws if no band is usable.
TraceRatio trace_ratio(const Pulse& reference, const Pulse& specimen, std::optional<double> noise);

}  // namespace meanwave
