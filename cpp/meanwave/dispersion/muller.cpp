#include "meanwave/dispersion/muller.hpp"

namespace meanwave {

std::optional<Complex> muller(const std::function<Wide(Complex)>& f, Complex start,
                              const MullerSettings& settings) {
  const auto size_at = [&](Complex z) { return std::max(std::abs(z), settings.scale); };
  const double spread = 1e-3 * std::min(size_at(start), settings.longest_step(start));
  if (!(spread > 0)) return std::nullopt;
  Complex z[3] = {start - spread, start + spread, start};
  Wide values[3] = {f(z[0]), f(z[1]), f(z[2])};

  for (int iteration = 0; iteration < 60; ++iteration) {
    if (values[2].is_zero()) return z[2];
    // In units of the last value and the last step.
    const Complex unit = z[2] - z[1], earlier = (z[1] - z[0]) / unit;
    const Complex f0 = (values[0] / values[2]).value(), f1 = (values[1] / values[2]).value();
    const Complex curvature = (1.0 - f1 - (f1 - f0) / earlier) / (1.0 + earlier);
    const Complex slope = 1.0 - f1 + curvature, root = std::sqrt(slope * slope - 4.0 * curvature);
    Complex step =
        -2.0 * unit /
        (std::norm(slope + root) > std::norm(slope - root) ? slope + root : slope - root);
    const double longest = settings.longest_step(z[2]), size = size_at(z[2]);
    if (!is_finite(step) || !(longest > 0)) return std::nullopt;
    if (std::abs(step) > longest) step *= longest / std::abs(step);

    const bool at_noise =
        std::abs(step) < settings.noise * size && std::abs(step) > 0.3 * std::abs(unit);
    if (std::abs(step) < 1e-14 * size || at_noise) {
      // A short step can also follow a huge value. At a true zero, f is much larger close by.
      const Wide nearby = f(z[2] + 1e3 * settings.noise * size);
      if (std::abs((values[2] / nearby).value()) < 0.01) return z[2] + step;
      return std::nullopt;
    }
    z[0] = z[1], z[1] = z[2], z[2] += step;
    values[0] = values[1], values[1] = values[2], values[2] = f(z[2]);
  }
  return std::nullopt;
}

}  // namespace meanwave
