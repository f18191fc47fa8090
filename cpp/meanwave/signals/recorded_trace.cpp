#include "meanwave/signals/recorded_trace.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "meanwave/base/errors.hpp"
#include "meanwave/linalg/fourier.hpp"
#include "meanwave/signals/samples.hpp"

namespace meanwave {
namespace {

constexpr int fewest_gated_samples = 16;
constexpr double gate_taper = 0.1;
/// Shares of a trace's peak: where it arrives, and its least noise.
constexpr double arrival_share = 0.1, least_noise = 1e-7;
/// Shares of the peak that may be left at the ends of a record, and under a gate's taper.
constexpr double quiet_ends = 0.02, quiet_taper = 0.05;
/// An arrival reaches this share of the main one, and this many deviations of the noise.
constexpr double weakest_arrival = 0.05, arrival_deviations = 6;
/// Between two arrivals the envelope falls below this share of the weaker one.
constexpr double arrival_gap = 0.25;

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

/// The variance of the stretches that hold no pulse, if a quarter of them do not. A stretch that is
/// constant was padded or blanked, or its noise is less than the recorder's step.
std::optional<double> quiet_variance(std::span<const double> values) {
  constexpr int stretch = 16, fewest_stretches = 4;
  // The lower quartile of the variances of such stretches of noise, and their 99.9th percentile.
  constexpr double quartile = 0.736, highest = 2.5;
  RealVector variances;
  for (int j = 0; j + stretch <= length(values); j += stretch) {
    const auto part = values.subspan(j, stretch);
    if (std::ranges::min(part) < std::ranges::max(part))
      variances.push_back(square(deviation_of(part)) * stretch / (stretch - 1));
  }
  if (length(variances) < fewest_stretches) return std::nullopt;
  const double limit = highest * quantile_of(variances, 0.25) / quartile;
  std::erase_if(variances, [&](double variance) { return variance > limit; });
  return std::accumulate(variances.begin(), variances.end(), 0.0) / length(variances);
}

/// How many samples sit on a flat top. A smooth peak has as many samples within d of its top as in
/// the next 3d below, and a clipped one has far more. Noise may have been added after the clipping.
int clipped_at_top(const RealVector& values, double noise, double height) {
  const double top = std::ranges::max(values), quantum = quantum_of(values);
  if (top - quantile_of(values, 0.5) < std::max(0.2 * height, 10 * noise)) return 0;
  for (const double tolerance : {0.0, 5 * noise}) {
    int flat = 0, below = 0, run = 0, longest = 0;
    for (const double value : values) {
      const bool is_flat = top - value <= tolerance;
      flat += is_flat, below += !is_flat && top - value <= 4 * (tolerance + quantum) + 2 * noise;
      longest = std::max(longest, run = is_flat ? run + 1 : 0);
    }
    // The crests of a steady tone are equal too, unless noise parts them.
    const bool ties_are_rare =
        tolerance == 0 && noise > std::max((flat > 4 ? 0.5 : 2) * quantum, 1e-4 * height);
    if (flat >= 2 * below + 3 && (longest >= 3 || ties_are_rare)) return flat;
  }
  return 0;
}

/// The tops of the humps that deep gaps part.
std::vector<int> humps_of(const RealVector& envelope) {
  std::vector<int> tops{0};
  bool is_in_gap = false;
  double bottom = 0;
  for (int j = 1; j < length(envelope); ++j) {
    if (is_in_gap) {
      bottom = std::min(bottom, envelope[j]);
      if (arrival_gap * envelope[j] > bottom) tops.push_back(j), is_in_gap = false;
    } else if (envelope[j] > envelope[tops.back()]) {
      tops.back() = j;
    } else if (envelope[j] < arrival_gap * envelope[tops.back()]) {
      bottom = envelope[j], is_in_gap = true;
    }
  }
  return tops;
}

}  // namespace

RecordedTrace::RecordedTrace(Pulse record, std::optional<Gate> gate)
    : record_(std::move(record)), gate_(gate) {
  int end = length(record_.values);
  if (gate) {
    const auto index = [&](double time) {
      return int(std::clamp(std::ceil((time - record_.start) / step()), 0.0, double(end)));
    };
    first_ = index((*gate)[0]), end = index((*gate)[1]);
    if (end - first_ < fewest_gated_samples) {
      fail("the gate from ", (*gate)[0], " to ", (*gate)[1], " keeps fewer than ",
           fewest_gated_samples, " samples of a trace that runs from ", record_.start, " to ",
           record_.end(), "; check its unit");
    }
  }
  kept_ = without_mean(std::span(record_.values).subspan(first_, end - first_));
  const auto size = [](double x) { return std::abs(x); };
  peak_ = int(std::ranges::max_element(kept_, {}, size) - kept_.begin());
  if (std::ranges::max(kept_) == std::ranges::min(kept_))
    fail("the trace is constant within its gate, and holds no pulse");
}

double RecordedTrace::weight(int sample) const {
  if (!gate_) return 1;
  const auto [start, stop] = *gate_;
  const double time = record_.start + step() * (first_ + sample);
  // A gate may reach beyond the record, but its taper is no longer for that.
  const double depth = std::min(time - start, stop - time) / (gate_taper * duration());
  return square(std::sin(pi / 2 * std::clamp(depth, 0.0, 1.0)));
}

RealVector RecordedTrace::tapered() const {
  RealVector values = kept_;
  double sum = 0, total = 0;
  for (int j = 0; j < length(values); ++j) sum += weight(j) * values[j], total += weight(j);
  for (int j = 0; j < length(values); ++j) values[j] = weight(j) * (values[j] - sum / total);
  return values;
}

ComplexVector RecordedTrace::spectrum(double period, int count) const {
  const double samples = period / step();
  ComplexVector values = real_spectrum(tapered(), samples, count);
  for (int k = 0; k < count; ++k)
    values[k] *= std::polar(step(), -2 * pi * std::fmod(double(k) * peak_, samples) / samples);
  return values;
}

// The top half of the spectrum measures it best, unless the pulse reaches that far. Then the quiet
// parts show much less. They are sought near the gate, since the gain may change along a record. If
// a filter has cut off the top, what comes before the pulse shows more than either.
double RecordedTrace::noise(double omega) const {
  const RealVector powers = windowed_powers(kept_);
  RealVector top(powers.begin() + length(kept_) / 4, powers.end());
  std::ranges::sort(top);
  double white = (top[length(top) / 2] + top[(length(top) - 1) / 2]) / 2 / std::numbers::ln2;

  const int from = std::max(first_ - length(kept_), 0),
            to = std::min(first_ + 2 * length(kept_), length(record_.values));
  const auto quiet = quiet_variance(std::span(record_.values).subspan(from, to - from));
  if (quiet && white > 2 * *quiet) white = std::max(*quiet, square(quantum_of(kept_)) / 12);

  const auto has_arrived = [&](double x) { return std::abs(x) > arrival_share * height(); };
  const Long before = (std::ranges::find_if(kept_, has_arrived) - kept_.begin()) * 2 / 3;
  if (const double cycles = double(before) * omega * step() / (2 * pi); cycles >= 4) {
    const RealVector early = windowed_powers(std::span(kept_).first(before));
    const int end = std::min(int(std::ceil(cycles)), length(early));
    const double mean = std::accumulate(early.begin() + 1, early.begin() + end, 0.0) / (end - 1);
    if (mean > 3 * white) white = mean;
  }
  return std::max(std::sqrt(white), least_noise * height());
}

double RecordedTrace::noise_gain() const {
  double total = 0;
  for (int j = 0; j < length(kept_); ++j) total += square(weight(j));
  return step() * std::sqrt(total / 2);
}

// Each end is judged by one period, against what the quiet parts of the whole record show.
bool RecordedTrace::is_cut(double noise, double omega) const {
  const int samples = length(kept_);
  const int period = std::max(int(std::min(2 * pi / (omega * step()), samples / 8.0)), 2);
  RealVector deviations;
  for (int j = 0; j + period <= length(record_.values); j += period)
    deviations.push_back(deviation_of(std::span(record_.values).subspan(j, period)));
  const double quiet = std::min(quantile_of(deviations, 0.25), arrival_share * height() / 2);
  const int taper = gate_ ? int(gate_taper * samples / 2) : 0;
  const auto rings = [&](int first) {
    return deviation_of(std::span(kept_).subspan(first, period)) >
           std::max({4 * noise, 5 * quiet, (gate_ ? quiet_taper : quiet_ends) * height()});
  };
  const int last = samples - period;
  return rings(0) || rings(last) || (weight(0) < 1 && rings(taper)) ||
         (weight(samples - 1) < 1 && rings(last - taper));
}

std::vector<Arrival> RecordedTrace::arrivals(double noise, double lowest, double highest) const {
  const double low = lowest * step() / (2 * pi), high = highest * step() / (2 * pi);
  const auto band = [&](double f) {
    return -std::expm1(-square(f / low)) * std::exp(-std::pow(f / high, 4));
  };
  RealVector envelope;
  for (const Complex z : analytic_signal(without_mean(record_.values), band))
    envelope.push_back(std::abs(z));
  // The lower quartile of the envelope of noise is 0.76 of its deviation.
  const double deviation =
      std::max(noise * std::sqrt(std::min(2 * high, 1.0)), quantile_of(envelope, 0.25) / 0.76);
  const auto kept = std::span(envelope).subspan(first_, kept_.size());
  const int main = first_ + int(std::ranges::max_element(kept) - kept.begin());
  const auto arrival = [&](int top) -> Arrival {
    int from = top, to = top;
    while (from > 0 && envelope[from] > envelope[top] / 2) --from;
    while (to + 1 < length(envelope) && envelope[to] > envelope[top] / 2) ++to;
    return {record_.start + step() * top, envelope[top] / envelope[main], step() * (to - from),
            first_ <= top && top < first_ + length(kept_)};
  };
  std::vector<Arrival> found{arrival(main)};
  const double least = std::max(weakest_arrival * envelope[main], arrival_deviations * deviation);
  for (const int top : humps_of(envelope)) {
    if (top != main && envelope[top] > least) found.push_back(arrival(top));
  }
  return found;
}

TraceFaults RecordedTrace::faults(std::optional<double> given_noise) const {
  // The band is where the spectrum stays above a fifth of its peak, drift aside.
  RealVector sizes;
  for (const Complex z : real_spectrum(tapered(), length(kept_))) sizes.push_back(std::abs(z));
  const int strongest = int(std::max_element(sizes.begin() + 2, sizes.end()) - sizes.begin());
  int end = strongest;
  for (int k = end; k < std::min(length(sizes), 3 * strongest); ++k)
    end = sizes[k] > 0.2 * sizes[strongest] ? k : end;
  const double omega = 2 * pi * strongest / duration(), highest = 3 * pi * (end + 1) / duration();

  const double deviation = given_noise ? *given_noise : noise(highest), white = noise(0);
  RealVector flipped;
  for (const double value : kept_) flipped.push_back(-value);
  return {is_cut(deviation, omega),
          clipped_at_top(kept_, white, height()) + clipped_at_top(flipped, white, height()),
          arrivals(deviation, omega / 4, highest)};
}

}  // namespace meanwave
