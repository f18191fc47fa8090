#include "meanwave/dispersion/strip_search.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// Steps of log f stay far below π, so that no turn can pass unseen.
constexpr double largest_log_step = 0.8, largest_log_bend = 0.4;

}  // namespace

Complex StripSearch::shift_at(Complex wavenumber) const {
  return (wavenumber - k_) * (wavenumber + k_);
}

Wide StripSearch::deflated(Wide value, Complex shift) const {
  Wide divisor = 1.0;
  for (const Complex known : shifts_) divisor *= shift == known ? 1e-16 * known : shift - known;
  return value / divisor;
}

Wide StripSearch::sample(Complex wavenumber) {
  const Complex shift = shift_at(wavenumber);
  const auto [entry, is_new] = samples_.try_emplace({wavenumber.real(), wavenumber.imag()});
  if (is_new) entry->second = value(shift);
  if (!is_finite(entry->second.mantissa())) {
    fail<ConvergenceError>("the determinant overflows at the wavenumber ", wavenumber);
  }
  return deflated(entry->second, shift);
}

// A segment is accepted when log f, modulus too, changes little and nearly linearly along it.
// Segments grow only by doubling, and only where f is calm, so a steady turn cannot alias.
void StripSearch::follow(Complex from, Wide at_from, Complex to, Wide at_to, Winding& winding) {
  if (winding.obstacle) return;
  const double span = std::abs(to - from);
  const Complex middle = 0.5 * (from + to);
  const Wide at_middle = sample(middle);
  const Complex first = (at_middle / at_from).log(), second = (at_to / at_middle).log();
  if (span <= next_segment_ && std::abs(first) < largest_log_step &&
      std::abs(second) < largest_log_step && std::abs(first - second) < largest_log_bend) {
    const bool is_calm = std::abs(first) + std::abs(second) < largest_log_step;
    next_segment_ = std::clamp((is_calm ? 2.01 : 1.01) * span, safe_segment_, longest_segment_);
    winding.change += first + second;
    winding.moment += 0.5 * (first * (from + middle) + second * (middle + to));
  } else if (span < 1e-9 * safe_segment_) {
    winding.obstacle = middle;
  } else {
    follow(from, at_from, middle, at_middle, winding);
    follow(middle, at_middle, to, at_to, winding);
  }
}

StripSearch::Winding StripSearch::wind(std::initializer_list<Complex> corners) {
  Winding winding;
  for (const Complex* to = corners.begin() + 1; to != corners.end(); ++to) {
    next_segment_ = safe_segment_;
    follow(to[-1], sample(to[-1]), *to, sample(*to), winding);
  }
  return winding;
}

void StripSearch::fill(Box box, int depth) {
  const auto [low, high] = box;
  for (;;) {
    const Winding winding =
        wind({low, {high.real(), low.imag()}, high, {low.real(), high.imag()}, low});
    if (!winding.obstacle && winding.count() == 0) return;
    if (depth > 50 || (!winding.obstacle && winding.count() < 0)) {
      fail<ConvergenceError>("could not isolate the wavenumbers near ", 0.5 * (low + high));
    }
    if (!add_from(shift_at(winding.obstacle.value_or(winding.moment / winding.change)))) break;
  }
  const Complex middle = 0.5 * (low + high);
  const bool wide = (high - low).real() > (high - low).imag();
  fill({low, wide ? Complex{middle.real(), high.imag()} : Complex{high.real(), middle.imag()}},
       depth + 1);
  fill({wide ? Complex{middle.real(), low.imag()} : Complex{low.real(), middle.imag()}, high},
       depth + 1);
}

bool StripSearch::add_by_muller(Complex shift, const MullerSettings& settings) {
  const auto root = muller([&](Complex at) { return deflated(value(at), at); }, shift, settings);
  if (root) shifts_.push_back(*root);
  return root.has_value();
}

bool StripSearch::has_none_missing(const Strip& strip) {
  const double width = strip.half_width, height = strip.height;
  const Winding half = wind({{width, -height}, {width, height}, {-width, height}});
  return !half.obstacle && half.count() == 0;
}

bool StripSearch::is_complete(const Strip& strip) {
  samples_.clear();
  safe_segment_ = strip.safe_segment, longest_segment_ = strip.longest_segment;
  return has_none_missing(strip);
}

void StripSearch::find_all(const Strip& strip) {
  if (is_complete(strip)) return;
  const double width = strip.half_width, height = strip.height;
  // Off centre, so that no edge runs along an axis, where roots gather.
  fill({{-width - 0.0917 / strip.length, -0.137 * std::min(height, 1 / strip.length)},
        {width, height}},
       0);
  if (!has_none_missing(strip)) {
    fail<ConvergenceError>("the roots found with Im k* < ", height, " do not match their count");
  }
}

}  // namespace meanwave
