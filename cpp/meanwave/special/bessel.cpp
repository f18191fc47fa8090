#include "meanwave/special/bessel.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <utility>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

// Boost works in long double unless told otherwise, which is ten times slower.
using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

constexpr double largest_argument = 1e7;
constexpr double tiny_argument = 1e-100;
constexpr int rescale_bits = 300;
constexpr double rescale_above = 0x1p300, rescale_by = 0x1p-300;

double real_j(int n, double x) { return boost::math::cyl_bessel_j(n, x, Policy()); }
double real_y(int n, double x) { return boost::math::cyl_neumann(n, x, Policy()); }

double size_of(double x) { return std::abs(x); }
double size_of(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

/// Where the downward recurrence must start for the error to have died out at `top`. Beyond the
/// turning point, Jₙ/Yₙ falls to 1e-32 within 12 x^⅓ orders (DLMF 10.19.8).
int miller_start(double size, int top) {
  if (!(size <= largest_argument)) {
    fail("the Bessel argument k·r = ", size, " is not below ", largest_argument,
         "; check the units of the frequency, the sound speed and the lengths");
  }
  return std::max(top, int(size)) + 8 + int(12 * std::cbrt(size));
}

/// Miller's recurrence. Calls visit(n, Jₙ·constant/2^exponent, exponent) for n = start … 0.
template <class Number, class Visit>
void recur_downwards(Number z, int start, Visit visit) {
  const Number two_over_z = 2.0 / z;
  Number above = 0, current = 1;
  for (int n = start, exponent = 0; n >= 0; --n) {
    while (size_of(current) > rescale_above) {
      current *= rescale_by;
      above *= rescale_by;
      exponent += rescale_bits;
    }
    visit(n, current, exponent);
    const Number below = double(n) * two_over_z * current - above;
    above = current;
    current = below;
  }
}

WideVector real_ladder(double x, int top) {
  WideVector ladder(top + 2);
  if (x > top + 1) {
    RealVector values(top + 1);
    bessel_j(x, top, values.data());
    return {values.begin(), values.end()};
  }
  recur_downwards(x, miller_start(x, top + 1), [&](int n, double value, int exponent) {
    if (n <= top + 1) ladder[n] = {value, exponent};
  });
  // J₀ and J₁ never vanish together: normalise by the larger.
  const int anchor = ladder[0].is_zero() || std::abs((ladder[1] / ladder[0]).value()) > 1 ? 1 : 0;
  const Wide scale = Wide(real_j(anchor, x)) / ladder[anchor];
  ladder.pop_back();
  for (Wide& value : ladder) value *= scale;
  return ladder;
}

/// Normalised by e^{∓iz} = J₀ + 2 Σ (∓i)ⁿ Jₙ (DLMF 10.12), with the sign that does not cancel.
WideVector complex_ladder(Complex z, int top) {
  WideVector ladder(top + 1);
  const double sign = z.imag() >= 0 ? -1 : 1;
  Complex sum = 0;
  int sum_exponent = 0;
  recur_downwards(z, miller_start(std::abs(z), top), [&](int n, Complex value, int exponent) {
    if (n <= top) ladder[n] = {value, exponent};
    for (; sum_exponent < exponent; sum_exponent += rescale_bits) sum *= rescale_by;
    sum = Complex{-sign * sum.imag(), sign * sum.real()} + (n > 0 ? 2.0 : 1.0) * value;
  });
  const Wide scale = Wide::exp(sign * imaginary_unit * z) / Wide(sum, sum_exponent);
  for (Wide& value : ladder) value *= scale;
  return ladder;
}

/// Upwards from Hankel's expansion (DLMF 10.17.3), which costs nothing for a large |z|. Errors grow
/// as exp(n² |Im z|/|z|²).
bool suits_upwards(Complex z, int top) {
  const double size = std::norm(z);
  return size > 400 && size > square(1.2 * top) && square(top) * std::abs(z.imag()) < 2 * size &&
         z.real() > 0 && std::abs(z.imag()) < 600;
}

WideVector upward_ladder(Complex z, int top) {
  const Complex inverse = 1.0 / z, factor = std::sqrt(inverse / (2 * pi));
  const Complex wave = std::exp(imaginary_unit * z) * Complex{1, -1} / std::numbers::sqrt2;
  Complex seeds[2];
  for (int n = 0; n < 2; ++n) {
    Complex term = 1, outgoing = 1, incoming = 1;
    for (int p = 1; std::norm(term) > 1e-33 && p < 40; ++p) {
      term *= imaginary_unit * inverse * ((4 * n - square(2 * p - 1)) / (8 * p));
      outgoing += term;
      incoming += alternating(p) * term;
    }
    const Complex turn = n == 0 ? 1 : -imaginary_unit;
    seeds[n] = factor * (wave * turn * outgoing + incoming / (wave * turn));
  }
  WideVector ladder(top + 1);
  for (int n = 0; n <= top; ++n) {
    ladder[n] = seeds[0];
    seeds[0] = std::exchange(seeds[1], 2.0 * (n + 1) * inverse * seeds[1] - seeds[0]);
  }
  return ladder;
}

/// The ascending series of J + iY (DLMF 10.8.1).
std::array<Wide, 2> seeds_near_zero(Complex z) {
  const Complex logarithm = std::log(0.5 * z) + std::numbers::egamma;
  const Complex two_i_over_pi{0, 2 / pi};
  Complex term = 1, h0 = 0, h1 = 0;
  double harmonic = 0;
  for (int m = 1; m <= 14; ++m) {
    h0 += term * (1.0 + two_i_over_pi * (logarithm - harmonic));
    h1 += term / double(m) * (1.0 + two_i_over_pi * (logarithm - harmonic - 0.5 / m));
    harmonic += 1.0 / m;
    term *= -0.25 * z * z / double(m * m);
  }
  return {h0, 0.5 * z * h1 - two_i_over_pi / z};
}

/// With w = −iz, Kν(w) ∝ e⁻ʷ w^{−1/2} ∫ e^{−t²} t^{2ν} (1 + t²/2w)^{ν−1/2} dt (DLMF 10.32.8).
/// For |z| ≥ 2 the integrand is analytic in a wide strip, so the trapezoidal rule is exact.
std::array<Wide, 2> seeds_by_quadrature(Complex z) {
  constexpr double step = 0.2;
  const Complex w = -imaginary_unit * z, half_over_w = 0.5 / w;
  Complex k0 = 0.5, k1 = 0;
  for (int node = 1; node <= 33; ++node) {
    const double t2 = square(node * step), weight = std::exp(-t2);
    const Complex root = std::sqrt(1.0 + t2 * half_over_w);
    k0 += weight / root;
    k1 += 2 * weight * t2 * root;
  }
  const Wide factor = Wide::exp(-w) * (2 / pi * step * std::sqrt(2.0 / w));
  return {factor * (-imaginary_unit * k0), factor * -k1};
}

bool is_positive_real(Complex z) { return z.imag() == 0 && z.real() > 0; }

std::array<Wide, 2> wide_seeds(Complex z) {
  if (!is_finite(z) || z == 0.0 || z.imag() < 0) {
    fail("the Hankel argument k·r = ", z, " must be finite and non-zero, with Im ≥ 0");
  }
  if (is_positive_real(z)) {
    const double x = z.real();
    return {Complex{real_j(0, x), real_y(0, x)}, Complex{real_j(1, x), real_y(1, x)}};
  }
  z.imag(std::abs(z.imag()));  // −0 would pick the wrong side of the branch cut
  return std::abs(z) < 2 ? seeds_near_zero(z) : seeds_by_quadrature(z);
}

}  // namespace

WideVector wave_scales(Complex z, int top) {
  WideVector ladder(top + 1, 1.0);
  for (int n = 1; n <= top; ++n) ladder[n] = ladder[n - 1] * (z / (2.0 * n));
  return ladder;
}

WideVector bessel_j(Complex z, int top) {
  if (size_of(z) < tiny_argument) return wave_scales(z, top);
  if (is_positive_real(z)) return real_ladder(z.real(), top);
  return suits_upwards(z, top) ? upward_ladder(z, top) : complex_ladder(z, top);
}

void bessel_j(double x, int top, double* values) {
  if (x > top || top <= 1) {  // upwards is stable while n < x
    values[0] = real_j(0, x);
    if (top > 0) values[1] = real_j(1, x);
    const double two_over_x = 2 / x;
    for (int n = 1; n < top; ++n) values[n + 1] = n * two_over_x * values[n] - values[n - 1];
    return;
  }
  if (x < tiny_argument) {
    values[0] = 1;
    for (int n = 1; n <= top; ++n) values[n] = values[n - 1] * x / (2 * n);
    return;
  }
  // Normalised by 1 = J₀ + 2 Σ J₂ₙ.
  double sum = 0;
  int applied = 0;
  recur_downwards(x, miller_start(x, top), [&](int n, double value, int exponent) {
    for (; applied < exponent; applied += rescale_bits) {
      sum *= rescale_by;
      for (int m = n + 1; m <= top; ++m) values[m] *= rescale_by;
    }
    if (n <= top) values[n] = value;
    if (n % 2 == 0) sum += value;
  });
  const double scale = 1 / (2 * sum - values[0]);
  for (int n = 0; n <= top; ++n) values[n] *= scale;
}

double bessel_j0(double x) { return real_j(0, x); }

std::array<Complex, 2> hankel_seeds(Complex z) {
  const auto [h0, h1] = wide_seeds(z);
  return {h0.value(), h1.value()};
}

WideVector hankel(Complex z, int top) {
  const auto [h0, h1] = wide_seeds(z);
  WideVector ladder{h0, h1};
  ladder.resize(top + 1);
  const Complex two_over_z = 2.0 / z;
  for (int n = 1; n < top; ++n)
    ladder[n + 1] = ladder[n] * (double(n) * two_over_z) - ladder[n - 1];
  if (is_positive_real(z) && z.real() < top) {
    // The recurrence loses the small real part, on which a lossless particle's Re T rests.
    const WideVector j = bessel_j(z, top);
    for (int n = 2; n <= top; ++n) {
      ladder[n] = j[n] + Wide(Complex{0, ladder[n].mantissa().imag()}, ladder[n].exponent());
    }
  }
  return ladder;
}

int significant_orders(double x) { return int(std::min(x, 1e9) + 4.3 * std::cbrt(x)) + 3; }

}  // namespace meanwave
