#include "meanwave/special/cross_products.hpp"

#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

constexpr int series_terms = 8;
constexpr double series_below = 0.02;

}  // namespace

CrossProducts::CrossProducts(Kind kind, Complex x, int top)
    : x_(x),
      limit_(kind == Kind::outgoing ? Complex{0, 2 / pi} : 0),
      top_(top),
      inner_(bessel_j(x, top + 1 + series_terms)),
      outer_(kind == Kind::outgoing ? hankel(x, top + 1) : inner_) {}

bool CrossProducts::cancels(Complex epsilon) const {
  return std::norm(epsilon) * std::max(1.0, std::norm(x_)) < square(series_below);
}

WideVector CrossProducts::values(Complex epsilon) const {
  if (cancels(epsilon)) {
    WideVector result = series(epsilon);
    for (Wide& value : result) value = value * epsilon + limit_;
    return result;
  }
  const Complex y = x_ * std::sqrt(1.0 + epsilon);
  WideVector result = bessel_j(y, top_ + 1);
  for (int l = 0; l <= top_; ++l) {
    result[l] = outer_[l] * result[l + 1] * y - outer_[l + 1] * result[l] * x_;
  }
  result.pop_back();
  return result;
}

WideVector CrossProducts::slopes(Complex epsilon) const {
  if (cancels(epsilon)) return series(epsilon);
  WideVector result = values(epsilon);
  const Complex inverse = 1.0 / epsilon;
  for (Wide& value : result) value = (value - limit_) * inverse;
  return result;
}

// With λ = y/x and t = −εx/2:  N_l = λˡ x Σ tᵖ/p! (λ² H_l J_{l+1+p} − H_{l+1} J_{l+p}).
WideVector CrossProducts::series(Complex epsilon) const {
  const Complex ratio = std::sqrt(1.0 + epsilon);
  WideVector result(top_ + 1);
  Complex power = 1, power_slope = 0;  // λˡ and (λˡ − 1)/ε
  for (int l = 0; l <= top_; ++l) {
    Wide sum = outer_[l] * inner_[l + 1];
    Complex coefficient = -0.5 * x_;
    for (int p = 1; p <= series_terms; ++p) {
      sum += (outer_[l] * inner_[l + 1 + p] * (1.0 + epsilon) - outer_[l + 1] * inner_[l + p]) *
             coefficient;
      coefficient *= -0.5 * epsilon * x_ / (p + 1.0);
    }
    result[l] = sum * (power * x_) + limit_ * power_slope;
    power_slope += power / (ratio + 1.0);
    power *= ratio;
  }
  return result;
}

}  // namespace meanwave
