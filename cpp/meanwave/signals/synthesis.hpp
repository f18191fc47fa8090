// A waveform from a response H, at frequencies that are chosen for it:
//
//   u(t) = Re ∫ S(ω) H(ω) exp(−iωt) dω / π,   where S is the pulse's spectrum.
//
// H less its usual delay is interpolated by rational functions (response_curve.hpp), and their
// integral is taken by Gauss rules. No even grid of frequencies is summed, so nothing repeats in
// time.
#pragma once

#include "meanwave/signals/response_curve.hpp"

namespace meanwave {

struct SynthesisProblem {
  /// One pulse, or N. With N, the receivers form N equal consecutive groups, one per pulse.
  std::vector<Pulse> pulses;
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
