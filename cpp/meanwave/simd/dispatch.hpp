// Chooses the kernels: the best level that the processor has, unless MEANWAVE_SIMD or
// set_level names another.
#pragma once

#include <string>
#include <vector>

#include "meanwave/simd/kernels.hpp"

namespace meanwave::simd {

/// Which of "baseline", "avx2", "avx512" and "neon" can run here.
std::vector<std::string> available_levels();
std::string level();
void set_level(const std::string& name);

const Kernels& kernels();

template <class Real>
const PrecisionKernels<Real>& kernels_in() {
  if constexpr (sizeof(Real) == sizeof(double)) {
    return kernels().full;
  } else {
    return kernels().single;
  }
}

}  // namespace meanwave::simd
