// Discrete Fourier transforms of real samples.
#pragma once

#include <functional>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// Σⱼ sⱼ exp(2πi jk/period) for k = 0 … outputs − 1. The period need not be whole.
ComplexVector real_spectrum(const RealVector& samples, double period, Long outputs);

/// The same for k = 0 … count/2. The samples are padded with zeros to `count`.
inline ComplexVector real_spectrum(const RealVector& samples, Long count) {
  return real_spectrum(samples, double(count), count / 2 + 1);
}

/// The samples after a filter, whose gain is a function of the frequency in cycles a sample. The
/// real part of the result is the filtered signal, and its size is that signal's envelope.
ComplexVector analytic_signal(const RealVector& samples, const std::function<double(double)>& gain);

}  // namespace meanwave
