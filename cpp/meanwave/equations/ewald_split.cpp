#include "meanwave/equations/ewald_split.hpp"

#include <boost/math/special_functions/expint.hpp>

namespace meanwave {
namespace {

/// The parts cancel to eˣ at low orders, and to more at the order 2ka if x is too small for it.
double largest_exponent(double ka) { return std::max(6.0, 0.4 * ka); }

double exponential_integral(double y) {
  using boost::math::policies::policy, boost::math::policies::promote_double;
  return boost::math::expint(1, y, policy<promote_double<false>>());
}

template <class Scalar>
Scalar narrowed(Complex value) {
  if constexpr (std::is_same_v<Scalar, double>) {
    return value.real();
  } else {
    return value;
  }
}

}  // namespace

double ewald_rounding(double ka) { return 1e-16 * std::exp(largest_exponent(ka)); }

double EwaldSplit::least_eta(double wavenumber, double radius) {
  return wavenumber / (2 * std::sqrt(largest_exponent(wavenumber * radius)));
}

// Over all orders, the near part is below exp(x − y + (2Lη² + growth) r), and the smooth one below
// exp(x − Re K²/4η² + L|K|).
std::pair<double, double> EwaldSplit::reaches(double eta, double wavenumber, double radius,
                                              double nepers, double growth) {
  const double fall = nepers + (square(wavenumber) + square(growth)) / square(2 * eta);
  const auto root = [&](double slope) { return slope + std::sqrt(square(slope) + fall); };
  return {root(radius * eta + growth / (2 * eta)) / eta, 2 * eta * root(radius * eta)};
}

EwaldSplit::EwaldSplit(const Medium& host, double radius, int top, double eta, double nepers,
                       double growth)
    : host_(host), ladders_(host.wave_types()), top_(top), radius_(radius), eta_(eta) {
  std::tie(near_reach, smooth_reach) =
      reaches(eta, host.largest_wavenumber(), radius, nepers, growth);
  for (const Wave wave : {pressure_wave, shear_wave})
    x_[wave] = host.wavenumber_of(wave) * host.wavenumber_of(wave) / square(2 * eta);
  const double size = square(host.largest_wavenumber() / (2 * eta));
  const double least = std::exp(-nepers) * std::min(size, 1.0);
  Complex pressure = 1, shear = 1;
  series_.reserve(48);
  for (double j = 0, term = 1; term > least || j <= size; term *= size / ++j) {
    const auto& added = series_.emplace_back(std::array{pressure, pressure - shear});
    for (const int ladder : {0, 1}) {
      exponentials_[ladder] += added[ladder];
      if (j > 0) at_source_[ladder] += added[ladder] / j;
    }
    pressure *= x_[pressure_wave] / (j + 1), shear *= x_[shear_wave] / (j + 1);
  }
  // The limit of the near part less H₀, at r = 0 (DLMF 6.6.2 and 10.8.2), times iπ.
  at_source_[0] +=
      std::numbers::egamma + 2.0 * std::log(host.wavenumber / (2 * eta)) - Complex{0, pi};
  if (host.is_solid()) at_source_[1] += 2.0 * std::log(host.wavenumber / host.shear_wavenumber);
  reciprocals_.resize(std::max(top, length(series_)) + 2);
  for (int n = 1; n < length(reciprocals_); ++n) reciprocals_[n] = 1.0 / n;
}

void EwaldSplit::add_near(Point offset, Complex factor, Complex* values, Complex opposite) const {
  const auto over_i_pi = [](Complex z) { return Complex{z.imag(), -z.real()} * (1 / pi); };
  const std::array factors{over_i_pi(factor + opposite), over_i_pi(factor - opposite)};
  if (offset.squared_length() == 0) {
    for (int ladder = 0; ladder < ladders_; ++ladder)
      values[slot(ladder, 0)] += factors[0] * at_source_[ladder];
  } else if (host_.is_lossless()) {
    add_near_in<double>(offset, factors, values);
  } else {
    add_near_in<Complex>(offset, factors, values);
  }
}

template <class Scalar>
void EwaldSplit::add_near_in(Point offset, std::array<Complex, 2> factors, Complex* values) const {
  const double r = offset.length(), y = square(eta_ * r), fall = std::exp(-y);
  const double rise = 2 * radius_ * r * square(eta_), nearness = 2 * radius_ / r;
  Scalar below[2] = {}, here[2] = {};  // I₀ and I₁, and then the scaled orders l − 1 and l
  double lower = fall / y, upper = exponential_integral(y);
  for (int j = 0; j < length(series_); ++j) {
    for (const int ladder : {0, 1}) {
      const Scalar term = narrowed<Scalar>(series_[j][ladder]);
      below[ladder] += term * upper, here[ladder] += term * lower;
    }
    lower = upper;
    upper = fall * reciprocals_[j + 1] - y * reciprocals_[j + 1] * upper;
  }
  for (int ladder = 0; ladder < ladders_; ++ladder) {
    values[slot(ladder, 0)] += factors[0] * below[ladder];
    here[ladder] *= rise;
  }

  const Scalar x = narrowed<Scalar>(x_[pressure_wave]), x_shear = narrowed<Scalar>(x_[shear_wave]);
  const Complex direction{offset.x / r, offset.y / r};
  Complex turn = 1;
  double source = fall;
  for (int l = 1; l <= top_; ++l) {
    turn *= direction, source *= rise * reciprocals_[l];
    const Complex up = factors[l % 2] * turn, down = factors[l % 2] * std::conj(turn);
    const Scalar pulls[] = {x * below[0], (x - x_shear) * below[0] + x_shear * below[1]};
    for (int ladder = 0; ladder < ladders_; ++ladder) {
      values[slot(ladder, l)] += up * here[ladder];
      values[slot(ladder, -l)] += down * here[ladder];
      below[ladder] = here[ladder];
      here[ladder] = nearness * reciprocals_[l + 1] *
                     (double(l) * here[ladder] - rise * reciprocals_[l] * pulls[ladder] +
                      source * narrowed<Scalar>(exponentials_[ladder]));
    }
  }
}

void EwaldSplit::write_powers(Wavevector wavevector, const auto& weights, Complex* values) const {
  const Complex turned = Complex{0, -radius_} * wavevector.x, sideways = radius_ * wavevector.y;
  const Complex up_step = turned + sideways, down_step = turned - sideways;
  Complex up = 1, down = 1;
  for (int l = 0; l <= top_; ++l) {
    const std::array<Complex, 2> weight = weights(l);
    for (int ladder = 0; ladder < ladders_; ++ladder)
      values[slot(ladder, l)] = weight[ladder] * up,
                          values[slot(ladder, -l)] = weight[ladder] * down;
    up *= up_step * reciprocals_[l + 1], down *= down_step * reciprocals_[l + 1];
  }
}

// With a real K the powers of −l are the conjugates of those of l, up to a sign.
template <class Scalar>
void EwaldSplit::write_smooth_in(Wavevector wavevector, double factor, Complex* values) const {
  const Scalar squared = narrowed<Scalar>(wavevector.squared());
  const Scalar p = narrowed<Scalar>(host_.wavenumber * host_.wavenumber),
               s = narrowed<Scalar>(host_.shear_wavenumber * host_.shear_wavenumber);
  const Scalar whole = narrowed<Scalar>(exponentials_[0]),
               difference = narrowed<Scalar>(exponentials_[1]);
  const Scalar common = factor * std::exp(-squared / square(2 * eta_)) / (squared - p);
  std::array<Scalar, 2> weights{common * whole};
  if (host_.is_solid())
    weights[1] = common * ((squared - p) * difference + (p - s) * whole) / (squared - s);
  if constexpr (std::is_same_v<Scalar, Complex>) {
    const std::array<Complex, 2> over_i{-imaginary_unit * weights[0], -imaginary_unit * weights[1]};
    write_powers(wavevector, [&](int) { return over_i; }, values);
  } else {
    const double x = radius_ * wavevector.x.real(), y = radius_ * wavevector.y.real();
    for (int ladder = 0; ladder < ladders_; ++ladder) {
      Complex* middle = values + slot(ladder, 0);
      double real = 0, imag = -weights[ladder], sign = -1;
      for (int l = 0; l <= top_; ++l, sign = -sign) {
        middle[l] = {real, imag}, middle[-l] = {sign * real, -sign * imag};
        const double along = y * reciprocals_[l + 1], across = -x * reciprocals_[l + 1];
        std::tie(real, imag) =
            std::pair(real * along - imag * across, real * across + imag * along);
      }
    }
  }
}

void EwaldSplit::write_smooth(Wavevector wavevector, double factor,
                              std::array<bool, 2> is_pole_removed, Complex* values) const {
  if (!is_pole_removed[pressure_wave] && !is_pole_removed[shear_wave]) {
    const bool is_real = host_.is_lossless() && wavevector.imag() == Point{};
    return is_real ? write_smooth_in<double>(wavevector, factor, values)
                   : write_smooth_in<Complex>(wavevector, factor, values);
  }
  // With ρ = k/K and z = (k² − K²)/4η², what is left is (eᶻ − 1) + (1 − ρˡ), over K² − k². The
  // second part is (1 + ρ + … + ρˡ⁻¹)/(K(K + k)).
  const Complex squared = wavevector.squared(), size = std::sqrt(squared), over_i{0, -factor};
  std::array<Complex, 2> weights{}, steps{};
  for (const Wave wave : host_.waves()) {
    const Complex k = host_.wavenumber_of(wave), z = (k * k - squared) / square(2 * eta_);
    if (!is_pole_removed[wave]) {
      weights[wave] = over_i * std::exp(z) / (squared - k * k);
      continue;
    }
    Complex term = -over_i / square(2 * eta_);
    for (int j = 2; j < 12; term *= z / double(j++)) weights[wave] += term;
    steps[wave] = over_i / (size * (size + k));
  }
  const auto next_weights = [&](int) {
    const std::array<Complex, 2> ladders{weights[0], weights[0] - weights[1]};
    for (const Wave wave : host_.waves())
      weights[wave] += steps[wave], steps[wave] *= host_.wavenumber_of(wave) / size;
    return ladders;
  };
  write_powers(wavevector, next_weights, values);
}

void EwaldSplit::write_plane(Wave wave, Wavevector wavevector, Complex factor,
                             Complex* values) const {
  const std::array<Complex, 2> weights{wave == pressure_wave ? factor : 0,
                                       alternating(wave) * factor};
  write_powers(wavevector, [&](int) { return weights; }, values);
}

}  // namespace meanwave
