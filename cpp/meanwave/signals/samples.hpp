// Simple statistics of recorded values.
#pragma once

#include <algorithm>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// The value that this share of the values lies below. A share of 0.5 gives the median.
inline double quantile_of(RealVector values, double share) {
  const auto place = values.begin() + Long(share * (length(values) - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The step of the recorder's scale, or next to nothing if the values are not rounded.
inline double quantum_of(RealVector values) {
  std::ranges::sort(values);
  double least = values.back() - values.front();
  for (int j = 1; j < length(values); ++j)
    least = values[j] > values[j - 1] ? std::min(least, values[j] - values[j - 1]) : least;
  return least;
}

}  // namespace meanwave
