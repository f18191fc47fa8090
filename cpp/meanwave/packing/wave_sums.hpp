// Sums over points of the waves e^{i(mx + ny)} that fit a periodic box, for |m| ≤ M and |n| ≤ N.
#pragma once

#include <functional>
#include <memory>

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

class WaveSums {
 public:
  virtual ~WaveSums() = default;

  /// Σⱼ weightⱼ e^{i(mxⱼ + nyⱼ)}, at (M + m, N + n). The points lie within ±π.
  virtual ComplexMatrix over_points(const RealVector& x, const RealVector& y,
                                    const RealVector& weights) = 0;
  /// Σₘₙ cₘₙ e^{−i(mxⱼ + nyⱼ)}, at the points last given.
  virtual ComplexVector over_waves(const ComplexMatrix& c) = 0;
};

/// Makes the sums for (M, N).
using WaveSumsMaker = std::function<std::unique_ptr<WaveSums>(int, int)>;

/// As matrix products. For a few thousand points they are quicker than a non-uniform FFT.
std::unique_ptr<WaveSums> direct_wave_sums(int top_m, int top_n);

}  // namespace meanwave
