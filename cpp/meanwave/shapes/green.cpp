#include "meanwave/shapes/green.hpp"

#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Up to this |kr| the series loses under three digits.
constexpr double longest_series = 7;
/// In a lossy medium L grows as exp(r Im k), so it is faded out about so many nepers.
constexpr double fading_nepers = 7, fading_width = 1.2;

Green::Values blend(const Green::Values& a, double weight_a, const Green::Values& b,
                    double weight_b) {
  return {a.value * weight_a + b.value * weight_b, a.slope * weight_a + b.slope * weight_b};
}

}  // namespace

// DLMF 10.8.1 and 10.8.2, with the harmonic numbers Hₘ.
Green::Split Green::series(double r, double log_r) const {
  const Complex quarter = -k_ * k_ * (r * r / 4);
  Complex term = 1, j0 = 0, j1 = 0, y0 = 0, y1 = 0;  // J₀, 2J₁/z, and the rest of Y₀ and Y₁
  double harmonic = 0;
  for (int m = 1; std::norm(term) > 1e-36; ++m) {
    const double inverse = 1.0 / m;
    j0 += term, y0 += term * harmonic;
    term *= inverse;
    j1 += term, y1 += term * (2 * harmonic + inverse);
    term *= quarter * inverse;
    harmonic += inverse;
  }
  const Complex lead = 0.25 * imaginary_unit - (log_k_ + log_r) / (2 * pi);
  return {{j0 * lead + y0 / (2 * pi), k_ * k_ * (0.5 * j1 * lead + y1 / (8 * pi))},
          {-j0 / (2 * pi), -k_ * k_ * j1 / (4 * pi)}};
}

Green::Values Green::at(double r) const {
  if (std::norm(k_ * r) < square(longest_series)) return series(r, std::log(r)).whole;
  const auto [h0, h1] = hankel_seeds(k_ * r);
  return {0.25 * imaginary_unit * h0, 0.25 * imaginary_unit * k_ * h1 / r - 1 / (2 * pi * r * r)};
}

Green::Values Green::weighted(double r, double step, double correction) const {
  if (k_.imag() * r > 0.1)
    correction *= 0.5 * std::erfc((k_.imag() * r - fading_nepers) / fading_width);
  if (std::norm(k_ * r) < square(longest_series)) {
    const auto [whole, logarithmic] = series(r, std::log(r));
    return blend(whole, step, logarithmic, correction);
  }
  if (k_.imag() * r > 3 * fading_nepers) return blend(at(r), step, {}, 0);
  const WideVector j = bessel_j(k_ * r, 1);
  return blend(at(r), step, {j[0].value(), k_ * j[1].value() / r}, -correction / (2 * pi));
}

Green::Values Green::weighted_self(double speed, double step, double correction) const {
  const auto [whole, logarithmic] = series(0, std::log(speed));
  return blend(whole, step, logarithmic, correction);
}

RealVector log_corrections(int count) {
  const double step = 2 * pi / count;
  RealVector cosines, corrections;
  for (int m = 0; m < count; ++m) cosines.push_back(std::cos(m * step));
  for (int m = 0; m < count; ++m) {
    double sum = alternating(m) / count;
    for (int l = 1; l < count / 2; ++l) sum += cosines[l * m % count] / l;
    corrections.push_back(-step * (sum + (m > 0 ? std::log(2 * std::sin(m * step / 2)) : 0)));
  }
  return corrections;
}

}  // namespace meanwave
