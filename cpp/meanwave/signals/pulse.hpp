// A real waveform: the band-limited curve through evenly spaced samples, and zero beyond them.
#pragma once

#include <algorithm>
#include <optional>

#include "meanwave/base/types.hpp"

namespace meanwave {

struct Pulse {
  double start, step;
  RealVector values;

  double end() const { return start + step * (length(values) - 1); }
  double peak() const {
    return std::abs(std::ranges::max(values, {}, [](double x) { return std::abs(x); }));
  }

  /// ∫ s(t) exp(iωt) dt at each frequency. It is zero beyond half the sampling rate.
  ComplexVector spectrum(const RealVector& omega) const;
  /// Its size on a fine even grid, from 0 to half the sampling rate.
  RealVector spectrum_sizes() const;
  /// The frequency above which a recorded pulse holds nothing but noise. A clean pulse has none.
  std::optional<double> noise_onset() const;
};

}  // namespace meanwave
