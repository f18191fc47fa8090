#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {

// The series is DLMF 10.8.1.
Complex hankel_excess(Complex z) {
  if (std::abs(z) > 1) return 0.5 * z * hankel_seeds(z)[1] + imaginary_unit / pi;
  const Complex quarter = 0.25 * z * z, logarithm = 2.0 * std::log(0.5 * z);
  Complex sum = 0, term = quarter;
  double digammas = 1 - 2 * std::numbers::egamma;
  for (int k = 1; k <= 11; ++k) {
    sum += term * (1.0 + imaginary_unit / pi * (logarithm - digammas));
    term *= -quarter / (k * (k + 1.0));
    digammas += 1.0 / k + 1.0 / (k + 1);
  }
  return sum;
}

// ĥₙ₊₁ = (n ĥₙ − z² ĥₙ₋₁/4n)/(n + 1), and the difference follows the same recurrence.
TwinLadders outgoing_twins(Complex p, Complex s, int top) {
  const auto ladder = [&](Complex z) {
    WideVector values = hankel(z, top);
    const WideVector scales = wave_scales(z, top);
    for (int n = 0; n <= top; ++n) values[n] *= scales[n];
    return values;
  };
  TwinLadders twins{ladder(p), ladder(s), {}};
  const auto& [pressure, shear, _] = twins;
  WideVector& gap = twins.difference;
  const bool is_small = std::abs(p) < 1;
  gap = {pressure[0] - shear[0],
         is_small ? Wide(hankel_excess(p) - hankel_excess(s)) : pressure[1] - shear[1]};
  for (int n = 1; n < top; ++n) {
    const Wide fall = pressure[n - 1] * (p * p) - shear[n - 1] * (s * s);
    gap.push_back((gap[n] * double(n) - fall * (0.25 / n)) * (1.0 / (n + 1)));
  }
  return twins;
}

TwinLadders regular_twins(Complex p, Complex s, int top) {
  const auto ladder = [&](Complex z) {
    WideVector values = bessel_j(z, top);
    const WideVector scales = wave_scales(z, top);
    for (int n = 0; n <= top; ++n) values[n] = values[n] / scales[n];
    return values;
  };
  TwinLadders twins{ladder(p), ladder(s), {}};
  for (int n = 0; n <= top; ++n) {
    if (std::norm(s) > n + 1) {
      twins.difference.push_back(twins.pressure[n] - twins.shear[n]);
      continue;
    }
    Complex sum = 0, of_p = 1, of_s = 1;
    for (int k = 1; k == 1 || std::norm(of_s) > 1e-34 * std::norm(sum); ++k) {
      const double share = -0.25 / (k * double(n + k));
      sum += (of_p *= share * p * p) - (of_s *= share * s * s);
    }
    twins.difference.push_back(sum);
  }
  return twins;
}

}  // namespace meanwave
