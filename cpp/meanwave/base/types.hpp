// The numbers, points and small functions that all of the library uses.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "meanwave/base/long.hpp"

namespace meanwave {

using Complex = std::complex<double>;
using ComplexVector = std::vector<Complex>;
using RealVector = std::vector<double>;

inline constexpr double pi = std::numbers::pi;
inline constexpr Complex imaginary_unit{0.0, 1.0};

struct Point {
  double x = 0, y = 0;

  bool operator==(const Point&) const = default;
  friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
  friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
  friend Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
  friend double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
  friend double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
  double squared_length() const { return x * x + y * y; }
  double length() const { return std::sqrt(squared_length()); }
  /// e^{iθ}, and 1 at the origin.
  Complex direction() const {
    const double r = length();
    return r > 0 ? Complex{x / r, y / r} : Complex{1};
  }
};

/// (−1)ⁿ
constexpr double alternating(int n) { return n % 2 == 0 ? 1.0 : -1.0; }
constexpr double square(double x) { return x * x; }
constexpr int round_up(int n, int step) { return (n + step - 1) / step * step; }
inline bool is_finite(Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); }

template <class Container>
int length(const Container& items) {
  return static_cast<int>(items.size());
}

inline double largest_of(const ComplexVector& values) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// An error of a complex number holds that of its real part and that of its imaginary part.
inline Complex part_sizes(Complex z) { return {std::abs(z.real()), std::abs(z.imag())}; }

}  // namespace meanwave
