#include "meanwave/linalg/fourier.hpp"

#include <bit>
#include <unsupported/Eigen/FFT>

namespace meanwave {

// Eigen's FFT is quadratic in a length's prime factors. With jk = (j² + k² − (k − j)²)/2, the
// transform is a convolution, which can be taken at a power of two (Bluestein, 1970).
ComplexVector real_spectrum(const RealVector& samples, double period, Long outputs) {
  const auto chirp = [&](Long j) {
    return std::polar(1.0, pi * std::fmod(double(j * j), 2 * period) / period);
  };
  const Long inputs = length(samples);
  const Long size = Long(std::bit_ceil(std::size_t(inputs + outputs + 1)));
  ComplexVector weighted(size), kernel(size), first, second;
  for (Long j = 0; j < inputs; ++j) weighted[j] = samples[j] * chirp(j);
  for (Long j = 1 - inputs; j < outputs; ++j) kernel[(j + size) % size] = std::conj(chirp(j));

  Eigen::FFT<double> fft;
  fft.fwd(first, weighted);
  fft.fwd(second, kernel);
  for (Long k = 0; k < size; ++k) first[k] *= second[k];
  fft.inv(weighted, first);
  weighted.resize(outputs);
  for (Long k = 0; k < outputs; ++k) weighted[k] *= chirp(k);
  return weighted;
}

ComplexVector analytic_signal(const RealVector& samples,
                              const std::function<double(double)>& gain) {
  const Long size = Long(std::bit_ceil(2 * samples.size()));  // so that the ends do not meet
  ComplexVector signal(samples.begin(), samples.end()), spectrum;
  signal.resize(size);
  Eigen::FFT<double> fft;
  fft.fwd(spectrum, signal);
  for (Long k = 0; k < size; ++k)
    spectrum[k] *= 2 * k > size ? 0 : (k == 0 || 2 * k == size ? 1 : 2) * gain(double(k) / size);
  fft.inv(signal, spectrum);
  signal.resize(samples.size());
  return signal;
}

}  // namespace meanwave
