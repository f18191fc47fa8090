// A complex number with its own binary exponent. At small arguments Tₙ underflows and H₂ₙ
// overflows long before their product does, so such factors meet as Wide numbers.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <tuple>

#include "meanwave/base/types.hpp"

namespace meanwave {

class Wide {
 public:
  Wide() = default;
  Wide(double value) : Wide(Complex{value}) {}
  [[gnu::always_inline]] Wide(Complex mantissa, int exponent = 0)
      : mantissa_(mantissa), exponent_(exponent) {
    const double size = std::max(std::abs(mantissa.real()), std::abs(mantissa.imag()));
    if (size > 0x1p200 || (size < 0x1p-200 && size > 0)) [[unlikely]]
      rescale(size);
  }

  static Wide exp(Complex z) {
    if (std::abs(z.real()) < 700) return std::exp(z);
    const Wide half = exp(0.5 * z);
    return half * half;
  }

  /// The nearest double: zero or infinite when out of range.
  Complex value() const { return exponent_ == 0 ? mantissa_ : shifted(mantissa_, exponent_); }
  Complex mantissa() const { return mantissa_; }
  int exponent() const { return exponent_; }
  bool is_zero() const { return mantissa_ == 0.0; }
  Wide abs() const { return {std::abs(mantissa_), exponent_}; }
  Complex log() const { return std::log(mantissa_) + exponent_ * std::numbers::ln2; }
  Wide sqrt() const {
    const int odd = exponent_ & 1;
    return {std::sqrt(mantissa_ * (odd ? 2.0 : 1.0)), (exponent_ - odd) / 2};
  }

  friend Wide operator*(const Wide& a, const Wide& b) {
    return {a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_};
  }
  friend Wide operator/(const Wide& a, const Wide& b) {
    return {a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_};
  }
  friend Wide operator+(const Wide& a, const Wide& b) {
    if (a.exponent_ == b.exponent_) return {a.mantissa_ + b.mantissa_, a.exponent_};
    if (a.is_zero()) return b;
    if (b.is_zero()) return a;
    const auto& [low, high] = a.exponent_ < b.exponent_ ? std::tie(a, b) : std::tie(b, a);
    return {high.mantissa_ + shifted(low.mantissa_, low.exponent_ - high.exponent_),
            high.exponent_};
  }
  friend Wide operator-(const Wide& a, const Wide& b) { return a + -b; }
  Wide operator-() const { return {-mantissa_, exponent_}; }
  Wide& operator+=(const Wide& other) { return *this = *this + other; }
  Wide& operator*=(const Wide& other) { return *this = *this * other; }

 private:
  static Complex shifted(Complex z, int by) {
    if (std::abs(by) > 1022) return {std::ldexp(z.real(), by), std::ldexp(z.imag(), by)};
    // Where 2^by is a double, it is built from its bits. The product rounds as ldexp does.
    return z * std::bit_cast<double>(std::uint64_t(1023 + by) << 52);
  }

  /// It is rare, and is kept out of line so that arithmetic can be inlined.
  [[gnu::noinline]] void rescale(double size) {
    if (!std::isfinite(size)) return;
    const int shift = std::ilogb(size);
    mantissa_ = shifted(mantissa_, -shift);
    exponent_ += shift;
  }

  Complex mantissa_ = 0;
  int exponent_ = 0;
};

using WideVector = std::vector<Wide>;

}  // namespace meanwave
