#include "meanwave/signals/traces.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "meanwave/base/errors.hpp"
#include "meanwave/linalg/fourier.hpp"

namespace meanwave {
namespace {

/// The phase is followed on a grid this many times as fine as the record's own.
constexpr int trace_padding = 4;
/// A frequency is usable while noise moves the logarithm by less than this.
constexpr double worst_noise = 0.15;
/// Shares of the peak of the reference's spectrum, above which a frequency is usable, and is kept.
constexpr double weakest_usable = 0.03, weakest_kept = 0.01;
/// Shares of a trace's peak: where it arrives, what may be left at its ends, and its least noise.
constexpr double arrival_share = 0.1, quiet_ends = 0.02, least_noise = 1e-7;

RealVector without_mean(std::span<const double> values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / length(values);
  RealVector centred;
  for (const double value : values) centred.push_back(value - mean);
  return centred;
}

double deviation_of(std::span<const double> values) {
  const RealVector x = without_mean(values);
  return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0) / length(x));
}

/// Under a Hann window, and scaled so that white noise gives its variance.
RealVector windowed_powers(std::span<const double> values) {
  RealVector windowed = without_mean(values), powers;
  double total = 0;
  for (int j = 0; j < length(windowed); ++j) {
    const double window = square(std::sin(pi * j / (length(windowed) - 1)));
    windowed[j] *= window, total += square(window);
  }
  for (const Complex z : real_spectrum(windowed, length(windowed)))
    powers.push_back(std::norm(z) / total);
  return powers;
}

template <class Values>
int index_of_largest(const Values& values) {
  const auto size = [](auto value) { return std::abs(value); };
  return int(std::ranges::max_element(values, {}, size) - values.begin());
}

class RecordedTrace {
 public:
  RecordedTrace(const Pulse& recorded, int count)
      : values_(without_mean(recorded.values)),
        peak_(index_of_largest(values_)),
        peak_time(recorded.start + recorded.step * peak_),
        spectrum(real_spectrum(values_, count)) {
    for (long k = 0; k < length(spectrum); ++k)
      spectrum[k] *= std::polar(1.0, -2 * pi * double(k * peak_ % count) / count);
  }

  int samples() const { return length(values_); }

  /// The deviation of white noise that is as strong below `highest`, in cycles a sample. It is read
  /// from the top of the spectrum, unless what comes before the pulse shows more.
  double noise(double highest) const {
    const RealVector powers = windowed_powers(values_);
    RealVector top(powers.begin() + samples() / 4, powers.end());
    std::ranges::sort(top);
    double white = (top[length(top) / 2] + top[(length(top) - 1) / 2]) / 2 / std::numbers::ln2;

    const auto has_arrived = [&](double x) { return std::abs(x) > arrival_share * height(); };
    const long before = (std::ranges::find_if(values_, has_arrived) - values_.begin()) * 2 / 3;
    if (double(before) * highest >= 4) {
      const RealVector early = windowed_powers(std::span(values_).first(before));
      const int end = std::min(int(std::ceil(double(before) * highest)), length(early));
      const double mean = std::accumulate(early.begin() + 1, early.begin() + end, 0.0) / (end - 1);
      if (mean > 3 * white) white = mean;
    }
    return std::max(std::sqrt(white), least_noise * height());
  }

  bool is_cut(double noise) const {
    const std::span all(values_);
    const int ends = std::max(samples() / 50, 2);
    return std::max(deviation_of(all.first(ends)), deviation_of(all.last(ends))) >
           std::max(3 * noise, quiet_ends * height());
  }

 private:
  double height() const { return std::abs(values_[peak_]); }

  RealVector values_;
  int peak_;

 public:
  double peak_time;
  ComplexVector spectrum;  ///< Σ s exp(iωt), with t from the peak
};

/// Indices first … end − 1.
struct Stretch {
  int first, end;
};

/// The unbroken run about `centre`, since the phase cannot be followed through a gap.
Stretch run_around(int centre, Stretch within, const std::function<bool(int)>& is_good) {
  Stretch run{centre, centre};
  while (run.end < within.end && is_good(run.end)) ++run.end;
  while (run.first > within.first && is_good(run.first - 1)) --run.first;
  return run;
}

/// Where the weighted straight line through the phases meets index 0, in turns.
double intercept(const RealVector& phase, const RealVector& error, Stretch band) {
  double total = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (int k = band.first; k < band.end; ++k) {
    const double weight = 1 / square(error[k]);
    total += weight, x += weight * k, y += weight * phase[k];
  }
  x /= total, y /= total;
  for (int k = band.first; k < band.end; ++k)
    xx += square((k - x) / error[k]), xy += (k - x) * (phase[k] - y) / square(error[k]);
  return (y - x * xy / xx) / (2 * pi);
}

}  // namespace

TraceRatio trace_ratio(const Pulse& reference, const Pulse& specimen, std::optional<double> noise) {
  const int count = trace_padding * std::max(length(reference.values), length(specimen.values));
  const RecordedTrace first(reference, count), second(specimen, count);
  const Stretch all{trace_padding, length(first.spectrum)};
  const int strongest = all.first + index_of_largest(std::span(first.spectrum).subspan(all.first));
  const auto is_above = [&](double share) {
    return [&, share](int k) {
      return std::abs(first.spectrum[k]) > share * std::abs(first.spectrum[strongest]);
    };
  };
  const double highest = (run_around(strongest, all, is_above(weakest_usable)).end - 1.0) / count;

  TraceRatio ratio;
  RealVector error(all.end);
  for (int which = 0; const RecordedTrace* trace : {&first, &second}) {
    const double deviation = noise ? *noise : trace->noise(highest);
    ratio.is_cut[which++] = trace->is_cut(deviation);
    for (int k = all.first; k < all.end; ++k) {
      const double size = std::max(std::abs(trace->spectrum[k]), 1e-100);
      error[k] = std::hypot(error[k], std::sqrt(trace->samples() / 2.0) * deviation / size);
    }
  }
  const auto is_clear = [&](int k) {
    return error[k] < worst_noise && is_above(weakest_usable)(k);
  };
  int clearest = strongest;
  for (int k = all.first; k < all.end; ++k) {
    if (is_clear(k) && (!is_clear(clearest) || error[k] < error[clearest])) clearest = k;
  }
  const Stretch usable = run_around(clearest, all, is_clear);
  if (usable.end <= round_up(usable.first, trace_padding) + 2 * trace_padding) {
    fail(
        "the traces share no band that stands clear of their noise; average more of them, use a "
        "thinner plate, or record for longer");
  }

  const double omega_step = 2 * pi / (count * reference.step);
  RealVector phase(all.end);
  double unwrapped = 0;
  for (int k = all.first; k < all.end; ++k) {
    const double wrapped = std::arg(second.spectrum[k] * std::conj(first.spectrum[k]));
    unwrapped = wrapped + 2 * pi * std::nearbyint((unwrapped - wrapped) / (2 * pi));
    phase[k] = unwrapped + k * omega_step * (second.peak_time - first.peak_time);
  }
  const Stretch lower{usable.first, usable.first + (usable.end - usable.first) / 2};
  ratio.intercepts = {intercept(phase, error, lower), intercept(phase, error, usable)};

  const Stretch kept = run_around(usable.first, all, is_above(weakest_kept));
  for (int k = round_up(kept.first, trace_padding); k < kept.end; k += trace_padding) {
    const double size = std::max(std::abs(second.spectrum[k]), 1e-100);
    ratio.omega.push_back(k * omega_step);
    ratio.logarithm.emplace_back(std::log(size / std::abs(first.spectrum[k])), phase[k]);
    ratio.error.push_back(error[k]);
    ratio.usable.push_back(usable.first <= k && k < usable.end);
  }
  return ratio;
}

}  // namespace meanwave
