// A waveform from a response H, at frequencies that are chosen for it:
//
//   u(t) = Re ∫ S(ω) H(ω) exp(−iωt) dω / π,   where S is the pulse's spectrum.
//
// The pulse's band is cut into panels. On each, H less its usual delay is interpolated (panel.hpp),
// and the integral of that interpolant is taken to rounding. No even grid of frequencies is summed,
// so nothing repeats in time. A resonance shows in its panel's last coefficients as strongly as it
// rings, and the panel is refined and then halved.
#pragma once

#include <functional>

#include "meanwave/linalg/dense.hpp"
#include "meanwave/signals/pulse.hpp"

namespace meanwave {

/// H at some frequencies, as (frequency, receiver). Many are asked for at once, for threads to
/// share.
using FrequencyResponse = std::function<ComplexMatrix(const RealVector& omega)>;

struct SynthesisProblem {
  Pulse pulse;
  RealVector times;
  double tolerance;      ///< over the largest peak
  int most_frequencies;  ///< refinement stops once more than these have been used
  int threads = 1;
};

struct Waveform {
  RealMatrix values;  ///< as (time, receiver)
  RealVector omega;   ///< the frequencies that were used, rising
  double error;       ///< estimated, over the largest peak
};

Waveform synthesise(const SynthesisProblem& problem, const FrequencyResponse& response);

}  // namespace meanwave
