#include "meanwave/slab/sheets.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// The taper smears a kernel over about this many times 1/highest.
constexpr double taper_smear = 60, most_grid_points = 1e6;

/// ∫₀¹ (a + (b − a) t) exp(from + (to − from) t) dt
Complex ramp_integral(double a, double b, Complex from, Complex to) {
  if (to.real() > from.real()) return ramp_integral(b, a, to, from);
  const Complex z = to - from;
  Complex level = 0, ramp = 0;
  if (std::norm(z) < 0.01) {
    Complex term = 1;
    for (int m = 1; m < 11; term *= z / double(m++))
      level += term / double(m), ramp += term / (m + 1.0);
  } else {
    const Complex end = std::exp(z);
    level = (end - 1.0) / z, ramp = (end - level) / z;
  }
  return std::exp(from) * (a * level + (b - a) * ramp);
}

}  // namespace

Sheets::Sheets(const Slab& slab, const std::vector<Response>& responses, double thickness,
               Complex beta)
    : channels{length(responses), responses[0].order()},
      thickness(thickness),
      beta(beta),
      alpha(normal_wavenumber(slab.material.host.wavenumber, beta)),
      slab_(slab),
      responses_(responses) {}

Eigen::VectorXcd Sheets::emission(int direction) const {
  Eigen::VectorXcd values(channels.size());
  for (int n = -channels.order; n <= channels.order; ++n) {
    const Wide turn =
        plane_coefficient(-n, host_wave(direction).p, beta, material().host.wavenumber);
    for (int s = 0; s < channels.species; ++s)
      values[channels(s, n)] = 2.0 / alpha * (turn * responses_[s].strength(n)).value();
  }
  return values;
}

Complex Sheets::overlap(int s, Exponential a, Exponential b, double from, double to) const {
  from = std::max(from, first(s)), to = std::min(to, last(s));
  if (from >= to) return 0;
  const auto exponent = [&](double x) { return a.exponent(x) + b.exponent(x); };
  if (slab_.profile.is_uniform())
    return (to - from) * ramp_integral(1, 1, exponent(from), exponent(to));
  const RealVector edges = slab_.profile.knots(from, to);
  Complex sum = 0;
  for (int i = 1; i < length(edges); ++i) {
    // The profile may jump at an edge, so it is read within the piece.
    const double width = edges[i] - edges[i - 1];
    const double nearby = slab_.profile(edges[i - 1] + width / 3),
                 distant = slab_.profile(edges[i] - width / 3);
    sum += width * ramp_integral(2 * nearby - distant, 2 * distant - nearby, exponent(edges[i - 1]),
                                 exponent(edges[i]));
  }
  return sum;
}

Complex Sheets::sent(const MeanSources& sources, int direction, double x) const {
  const int side = 2 * channels.order + 1;
  const Eigen::VectorXcd weights = emission(direction);
  const Exponential journey{-host_wave(direction).p, x};
  Complex sum = 0;
  for (int s = 0; s < channels.species; ++s) {
    for (int w = 0; w < length(sources.waves); ++w) {
      const Complex strength = sources.amplitudes.row(w)
                                   .segment(s * side, side)
                                   .cwiseProduct(weights.segment(s * side, side).transpose())
                                   .sum();
      sum += strength * (direction == forwards ? overlap(s, sources.waves[w], journey, 0, x)
                                               : overlap(s, sources.waves[w], journey, x));
    }
  }
  return sum;
}

// The grid is shifted by half a step if α would lie near one of its points.
Periodisation::Periodisation(const Sheets& sheets, double reach, double highest)
    : period(sheets.thickness + reach + taper_smear / highest), highest(highest) {
  const Complex turn = std::exp(imaginary_unit * sheets.alpha * period);
  const double sign = turn.real() > 0 ? -1 : 1, step = 2 * pi / period;
  image_factor = sign * std::exp(imaginary_unit * sheets.alpha * (period - sheets.thickness)) /
                 (1.0 - sign * turn);
  if (highest / step > most_grid_points)
    fail<TooLargeError>("the slab is too thick to resolve, at ", highest / step,
                        " waves; use a half-space");
  const int half = int(highest / step) + 1;
  for (int j = -half; j < half; ++j) p.push_back(step * (j + (sign < 0 ? 0.5 : 0)));
}

}  // namespace meanwave
