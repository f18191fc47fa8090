#include "meanwave/signals/pulse.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/fourier.hpp"

namespace meanwave {

// Horner's rule in z = exp(iω·step), for a block of frequencies at once so that it vectorises.
ComplexVector Pulse::spectrum(const RealVector& omega) const {
  constexpr int block = 16;
  ComplexVector result(omega.size());
  for (int first = 0; first < length(omega); first += block) {
    check_interrupt();
    const int count = std::min(block, length(omega) - first);
    double cosine[block] = {}, sine[block] = {}, real[block] = {}, imag[block] = {};
    for (int i = 0; i < count; ++i)
      cosine[i] = std::cos(omega[first + i] * step), sine[i] = std::sin(omega[first + i] * step);
    for (int n = length(values) - 1; n >= 0; --n) {
      for (int i = 0; i < block; ++i) {
        const double turned = real[i] * cosine[i] - imag[i] * sine[i];
        imag[i] = real[i] * sine[i] + imag[i] * cosine[i];
        real[i] = turned + values[n];
      }
    }
    for (int i = 0; i < count; ++i) {
      const double w = omega[first + i];
      if (std::abs(w) * step <= pi)
        result[first + i] = std::polar(step, w * start) * Complex{real[i], imag[i]};
    }
  }
  return result;
}

RealVector Pulse::spectrum_sizes() const {
  constexpr long fineness = 8;
  RealVector sizes;
  for (const Complex z : real_spectrum(values, fineness * length(values)))
    sizes.push_back(step * std::abs(z));
  return sizes;
}

}  // namespace meanwave
