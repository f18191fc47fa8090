// The discrete Fourier transform of real samples, at any length.
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

/// Σⱼ sⱼ exp(2πi jk/count) for k = 0 … count/2. The samples are padded with zeros to `count`.
ComplexVector real_spectrum(const RealVector& samples, long count);

}  // namespace meanwave
