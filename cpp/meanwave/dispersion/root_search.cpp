#include "meanwave/dispersion/root_search.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/muller.hpp"

namespace meanwave {
namespace {

/// Steps of log f stay far below π, so that no turn can pass unseen.
constexpr double largest_log_step = 0.8, largest_log_bend = 0.4;
/// Strips wider than this many correlation lengths take minutes; tables cost more than the hole.
constexpr double widest_tabulated_strip = 4e3, widest_strip = 3e4;

}  // namespace

RootSearch::RootSearch(const Material& material, int order, Parity parity)
    : determinant_(material, order, parity),
      contact_(material.structure->largest_contact()),
      host_size_(material.host.largest_wavenumber()) {}

Complex RootSearch::shift_at(Complex wavenumber) const {
  return (wavenumber - determinant_.k()) * (wavenumber + determinant_.k());
}

Wide RootSearch::deflated(Wide value, Complex shift) const {
  Wide divisor = 1.0;
  for (const Complex known : shifts_) divisor *= shift == known ? 1e-16 * known : shift - known;
  return value / divisor;
}

bool RootSearch::add_from(Complex shift) {
  const Complex k = determinant_.k(), start = std::sqrt(k * k + shift);
  // Muller's method may stray a few spacings of the roots, which are about π/a₁₂ apart.
  const double size = std::max(trusted_size_, std::abs(start) + 3 / contact_);
  const double height = std::max(trusted_height_, std::abs(start.imag())) + 3 / contact_;
  determinant_.resolve(size);
  const auto longest_step = [&](Complex at) {
    const Complex z = std::sqrt(k * k + at);
    const bool inside = std::abs(z) <= size && std::abs(z.imag()) <= height;
    return inside ? (2 * std::abs(z) + 1 / contact_) / contact_ : 0;
  };
  const auto root = muller([&](Complex at) { return deflated(determinant_(at), at); }, shift,
                           {1e-2 * determinant_.coupling(), longest_step});
  if (root) shifts_.push_back(*root);
  return root.has_value();
}

Wide RootSearch::sample(Complex wavenumber) {
  const Complex shift = shift_at(wavenumber);
  const auto [entry, is_new] = samples_.try_emplace({wavenumber.real(), wavenumber.imag()});
  if (is_new) entry->second = determinant_(shift);
  if (!is_finite(entry->second.mantissa())) {
    fail<ConvergenceError>("the dispersion determinant overflows at k* = ", wavenumber);
  }
  return deflated(entry->second, shift);
}

// A segment is accepted when log f, modulus too, changes little and nearly linearly along it.
// Segments grow only by doubling, and only where f is calm, so a steady turn cannot alias.
void RootSearch::follow(Complex from, Wide at_from, Complex to, Wide at_to, Winding& winding) {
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

RootSearch::Winding RootSearch::wind(std::initializer_list<Complex> corners) {
  Winding winding;
  for (const Complex* to = corners.begin() + 1; to != corners.end(); ++to) {
    next_segment_ = safe_segment_;
    follow(to[-1], sample(to[-1]), *to, sample(*to), winding);
  }
  return winding;
}

void RootSearch::fill(Box box, int depth) {
  const auto [low, high] = box;
  for (;;) {
    const Winding winding =
        wind({low, {high.real(), low.imag()}, high, {low.real(), high.imag()}, low});
    if (!winding.obstacle && winding.count() == 0) return;
    if (depth > 50 || (!winding.obstacle && winding.count() < 0)) {
      fail<ConvergenceError>("could not isolate the effective wavenumbers near ",
                             0.5 * (low + high));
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

void RootSearch::complete(double height, double half_width) {
  if (determinant_.coupling() == 0) return;
  const double width = std::min(half_width, determinant_.root_free_beyond(height));
  const double reach = determinant_.structure().reach();
  if (!(width * std::max(contact_, reach) < (reach > 0 ? widest_tabulated_strip : widest_strip))) {
    fail_with<ConvergenceError>(
        {"unbounded-roots",
         height,
         {to_lower("count"), to_set("give a", "box"), "shorten the pair correlation"}},
        "cannot rule out roots with Im k* < ", height, " at very large Re k*");
  }
  trusted_size_ = std::hypot(width, height) + 1 / contact_;
  trusted_height_ = height;
  determinant_.resolve(trusted_size_);
  samples_.clear();
  // Each entry turns about once per contact distance. At worst, every order that scatters adds a
  // turn.
  const double distance = std::max(contact_, reach / 4), growth = 1 + contact_ * height / 4;
  longest_segment_ = 1 / (distance * growth);
  safe_segment_ = 1 / (distance * (growth + contact_ * host_size_ / 8));
  const auto is_complete = [&] {
    const Winding half = wind({{width, -height}, {width, height}, {-width, height}});
    return !half.obstacle && half.count() == 0;
  };
  if (is_complete()) return;
  // Off centre, so that no edge runs along an axis, where roots gather.
  fill({{-width - 0.0917 / contact_, -0.137 * std::min(height, 1 / contact_)}, {width, height}}, 0);
  if (!is_complete()) {
    fail<ConvergenceError>("the roots found with Im k* < ", height, " do not match their count");
  }
}

}  // namespace meanwave
