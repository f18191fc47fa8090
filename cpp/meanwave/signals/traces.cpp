#include "meanwave/signals/traces.hpp"

#include <algorithm>
#include <functional>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// The phase is followed on a grid this many times as fine as the record's own.
constexpr int trace_padding = 4;
/// A frequency is usable while noise moves the logarithm by less than this.
constexpr double worst_noise = 0.15;
/// Shares of the peak of the reference's spectrum, above which a frequency is usable, and is kept.
constexpr double weakest_usable = 0.03, weakest_kept = 0.01;

/// A value that lies more of its errors from its neighbours shows a bend of the curve.
constexpr double largest_own_noise = 3;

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

/// Where the weighted straight line through the phases meets index 0.
Intercept intercept(const RealVector& phase, const RealVector& error, Stretch band) {
  double total = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (int k = band.first; k < band.end; ++k) {
    const double weight = 1 / square(error[k]);
    total += weight, x += weight * k, y += weight * phase[k];
  }
  x /= total, y /= total;
  for (int k = band.first; k < band.end; ++k)
    xx += square((k - x) / error[k]), xy += (k - x) * (phase[k] - y) / square(error[k]);
  const double variance = trace_padding * (1 / total + x * x / xx);  // neighbours share their noise
  return {(y - x * xy / xx) / (2 * pi), std::sqrt(variance) / (2 * pi)};
}

}  // namespace

RealVector excess_over_neighbours(const RealVector& values, const RealVector& error) {
  if (values.size() != error.size()) fail("each value needs one error");
  const int last = length(values) - 1;
  RealVector excess(values.size());
  for (int k = 0; k <= last && last > 0; ++k) {
    const double between = (values[k > 0 ? k - 1 : 1] + values[k < last ? k + 1 : k - 1]) / 2;
    const double most = largest_own_noise * std::min(error[k], worst_noise);
    excess[k] = std::clamp(values[k] - between, -most, most);
  }
  return excess;
}

TraceRatio trace_ratio(const RecordedTrace& reference, const RecordedTrace& specimen,
                       std::optional<double> noise) {
  const double period = trace_padding * std::max(reference.duration(), specimen.duration());
  const double omega_step = 2 * pi / period;
  const Stretch all{trace_padding,
                    int(period / (2 * std::max(reference.step(), specimen.step())) + 1.001)};
  const ComplexVector first = reference.spectrum(period, all.end),
                      second = specimen.spectrum(period, all.end);
  const auto size_of = [](Complex z) { return std::abs(z); };
  const int strongest =
      int(std::ranges::max_element(first.begin() + all.first, first.end(), {}, size_of) -
          first.begin());
  const auto is_above = [&](double share) {
    return [&, share](int k) { return std::abs(first[k]) > share * std::abs(first[strongest]); };
  };
  const int band_end = run_around(strongest, all, is_above(weakest_usable)).end;

  TraceRatio ratio;
  ratio.is_aliased = band_end == all.end;
  // A gate lowers each frequency's `error`, but only by correlating its noise with its neighbours'.
  // A fit gains nothing by that, so it gets the errors of an ungated trace.
  RealVector error(all.end);
  std::vector<RealVector> fit_errors;
  for (const auto& [trace, spectrum] : {std::pair(&reference, &first), {&specimen, &second}}) {
    const double deviation = noise ? *noise : trace->noise((band_end - 1) * omega_step),
                 gain = trace->noise_gain(),
                 full_gain = std::sqrt(trace->step() * period / (2 * trace_padding));
    RealVector& fit_error = fit_errors.emplace_back(all.end);
    for (int k = all.first; k < all.end; ++k) {
      const double relative = deviation / std::max(std::abs((*spectrum)[k]), 1e-100);
      error[k] = std::hypot(error[k], gain * relative), fit_error[k] = full_gain * relative;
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
    if (ratio.is_aliased)
      fail("the pulse's band reaches half the sampling rate; sample both traces more finely");
    fail_with({"no-band",
               {},
               {"average more of them, use a thinner plate",
                to_set("keep another span of time with", "gate")}},
              "the traces share no band that stands clear of their noise");
  }

  RealVector phase(all.end);
  double unwrapped = 0;
  for (int k = all.first; k < all.end; ++k) {
    const double wrapped = std::arg(second[k] * std::conj(first[k]));
    unwrapped = wrapped + 2 * pi * std::nearbyint((unwrapped - wrapped) / (2 * pi));
    phase[k] = unwrapped + k * omega_step * (specimen.peak_time() - reference.peak_time());
  }
  const Stretch lower{usable.first, usable.first + (usable.end - usable.first) / 2};
  ratio.intercepts = {intercept(phase, error, lower), intercept(phase, error, usable)};

  const Stretch kept = run_around(usable.first, all, is_above(weakest_kept));
  RealVector nepers, imbalance;
  for (int k = round_up(kept.first, trace_padding); k < kept.end; k += trace_padding) {
    const double size = std::max(std::abs(second[k]), 1e-100);
    ratio.omega.push_back(k * omega_step);
    ratio.logarithm.emplace_back(std::log(size / std::abs(first[k])), phase[k]);
    ratio.error.push_back(std::hypot(fit_errors[0][k], fit_errors[1][k]));
    ratio.usable.push_back(usable.first <= k && k < usable.end);
    nepers.push_back(ratio.logarithm.back().real());
    imbalance.push_back(1 - 2 * square(fit_errors[0][k] / ratio.error.back()));
  }
  // If the traces have the shares a and b of the variance, noise that raises the logarithm by δ
  // lowers its error by the factor exp(−(a − b)δ). That is undone.
  const RealVector excess = excess_over_neighbours(nepers, ratio.error);
  for (int k = 0; k < length(excess); ++k) ratio.error[k] *= std::exp(imbalance[k] * excess[k]);
  return ratio;
}

}  // namespace meanwave
