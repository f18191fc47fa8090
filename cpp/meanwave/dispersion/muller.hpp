// Muller's method: step to the nearer zero of the parabola through the last three values.
#pragma once

#include <functional>
#include <optional>

#include "meanwave/special/wide.hpp"

namespace meanwave {

struct MullerSettings {
  double scale;                                 ///< accuracy is relative to max(|root|, scale)
  std::function<double(Complex)> longest_step;  ///< from a point; zero where it is out of bounds
  double noise = 1e-10;  ///< relative steps below this that no longer shrink end the search
};

std::optional<Complex> muller(const std::function<Wide(Complex)>& f, Complex start,
                              const MullerSettings& settings);

}  // namespace meanwave
