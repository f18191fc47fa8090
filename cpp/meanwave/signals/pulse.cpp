#include "meanwave/signals/pulse.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/fourier.hpp"
#include "meanwave/signals/samples.hpp"

namespace meanwave {
namespace {

/// Among a million frequencies, noise does not reach this many times its median size.
constexpr double highest_noise_peak = 5;
/// A pulse's spectrum must peak at this many times the median of the noise.
constexpr double least_pulse_peak = 10;

/// The pulse is quiet where its envelope is below this share of its peak.
constexpr double quiet_share = 0.1;

/// Whether what lies above this frequency, in cycles a sample, is noise. Noise goes on where the
/// pulse is quiet, and rounding stays within a step of the recorder's scale. The tail of a clean
/// pulse's spectrum does neither: it comes from the pulse's corners, and stays near them.
bool is_noise_above(const RealVector& values, double frequency) {
  const auto high = [&](double f) { return square(std::clamp(4 * (f / frequency - 1), 0., 1.)); };
  const ComplexVector rest = analytic_signal(values, high),
                      pulse = analytic_signal(values, [&](double f) { return 1 - high(f); });
  const auto size = [](Complex z) { return std::abs(z); };
  const double quiet = quiet_share * size(std::ranges::max(pulse, {}, size));
  const auto is_signal = [](double x) { return x != 0; };  // zeros may pad the record
  const Long first = std::ranges::find_if(values, is_signal) - values.begin();
  const Long end = values.rend() - std::find_if(values.rbegin(), values.rend(), is_signal);

  double squares = 0, fourths = 0;
  RealVector when_quiet;
  for (Long j = first; j < end; ++j) {
    squares += std::norm(rest[j]), fourths += square(std::norm(rest[j]));
    if (size(pulse[j]) < quiet) when_quiet.push_back(std::norm(rest[j]));
  }
  const double span = double(end - first), samples_covered = square(squares) / fourths;
  if (!(samples_covered > 8 / std::min(frequency, 0.5 - frequency))) return false;
  if (length(when_quiet) > 0.1 * span && quantile_of(when_quiet, 0.5) > 0.1 * squares / span)
    return true;
  const double quantum = quantum_of(values);
  return quantum < 0.05 && size(std::ranges::max(rest, {}, size)) < 2 * quantum;
}

}  // namespace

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
  constexpr Long fineness = 8;
  RealVector sizes;
  for (const Complex z : real_spectrum(values, fineness * length(values)))
    sizes.push_back(step * std::abs(z));
  return sizes;
}

// A filter may have shaped the noise, so its level is taken from the next octave alone.
std::optional<double> Pulse::noise_onset() const {
  const double baseline = quantile_of(values, 0.5);
  const auto [lowest, highest] = std::ranges::minmax(values);
  if (lowest == highest) return {};
  RealVector centred, sizes;
  for (const double value : values) centred.push_back((value - baseline) / (highest - lowest));
  const int count = 2 * length(values);
  for (const Complex z : real_spectrum(centred, count)) sizes.push_back(std::abs(z));

  const auto peak = std::ranges::max_element(sizes);
  for (int k = int(peak - sizes.begin()) + 1; k < 0.55 * length(sizes); k += 1 + k / 16) {
    const auto from = sizes.begin() + k, to = sizes.begin() + std::min(2 * k + 16, length(sizes));
    const double floor = quantile_of({from, to}, 0.5);
    if (*peak < least_pulse_peak * floor ||
        *std::max_element(from, sizes.end()) > highest_noise_peak * floor) {
      continue;
    }
    const auto sunk = std::find_if(from, to, [&](double size) { return size <= floor; });
    const double frequency = 1.1 * double(sunk - sizes.begin()) / count;
    if (is_noise_above(centred, frequency)) return 2 * pi * frequency / step;
    k += k / 2;
  }
  return {};
}

}  // namespace meanwave
