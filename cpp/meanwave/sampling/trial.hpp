// What a level of a sampled wavenumber remembers: its cylinder, and the fit of its samples so far.
// quantities/coherent_wave.hpp says how they are used.
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

struct WaveEstimate {
  Complex value = 0;
  Complex error = 0;  ///< the standard errors of the real and of the imaginary part
};

struct WaveTrial {
  double radius = 0;
  double rim = 0;  ///< the thickness of the outer layer that is left out
  int rings = 0, modes = 0;
  double tolerance = 0;  ///< of k*, for the solver and for the particles' orders
  int waves = 1;         ///< how many effective waves its sums hold

  Long fitted = 0;             ///< how many samples the next two rest on
  Complex whole_fit = 0;       ///< k* from all of them together
  WaveEstimate estimate = {};  ///< by the jackknife
  bool is_over = false;        ///< if so, the level has dropped its sums
  bool is_one_wave = true;     ///< known only of the last trial, once it is over
};

}  // namespace meanwave
