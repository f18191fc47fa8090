#include "meanwave/dispersion/blended_root.hpp"

namespace meanwave {
namespace {

/// Neither constant is fitted: the passes converge, and the width only keeps clear of round-off.
constexpr int parabola_passes = 3;
/// The parabola's points are this share of δ apart.
constexpr double parabola_width = 0.02;

/// The zeros of a parabola, as offsets from its middle point in units of its points' spacing.
struct ParabolaZeros {
  Complex nearer, inverse_of_further;
};

ParabolaZeros zeros_through(const std::array<Wide, 3>& values) {
  const Wide unit = values[0].abs() + values[1].abs() + values[2].abs();
  const auto at = [&](int i) { return (values[i] / unit).value(); };
  const Complex slope = 0.5 * (at(2) - at(0)), curvature = 0.5 * (at(2) + at(0)) - at(1);
  const Complex root = std::sqrt(slope * slope - 4.0 * curvature * at(1));
  const Complex sum =
      std::norm(slope + root) > std::norm(slope - root) ? slope + root : slope - root;
  return {-2.0 * at(1) / sum, -2.0 * curvature / sum};
}

}  // namespace

BlendedRoot blended_root(const Material& material, int order, const Root& start) {
  Determinant determinant(material, order, start.parity);
  if (determinant.coupling() == 0) return {start, 0};
  // Roots are about π/a₁₂ apart. A parabola knows nothing of those that are further than 1/a₁₂.
  const double known = 1 / material.structure->largest_contact();
  const double reach = (2 * std::abs(start.wavenumber) + known) * known;
  determinant.resolve(std::abs(start.wavenumber) + 3 * known);
  const double step =
      parabola_width * std::min(std::abs(start.shift) + determinant.coupling(), reach);

  Complex change = 0;  // of δ
  double spread = 0;
  for (int pass = 0; pass < parabola_passes; ++pass) {
    const Complex at = start.shift + change;
    const auto [nearer, inverse] =
        zeros_through({determinant(at - step), determinant(at), determinant(at + step)});
    const Complex first = change + step * nearer;
    // The second zero is first/ratio, and may be at infinity. Its weight is |ratio|⁴.
    const Complex ratio = first * inverse / (change * inverse + step);
    const double total = 1 + square(std::norm(ratio));
    const Complex mean = first * (1.0 + std::conj(ratio) * std::norm(ratio)) / total;
    if (!is_finite(mean)) break;
    change = mean / std::pow(1 + square(std::norm(mean / reach)), 0.25);
    spread = std::abs(first * ratio * (1.0 - ratio)) / total + std::abs(mean - change);
  }

  Root root = start;
  root.shift += change;
  root.wavenumber =
      start.wavenumber * std::sqrt(1.0 + change / (start.wavenumber * start.wavenumber));
  const double size = std::abs(root.wavenumber);
  return {root, spread / (size + std::sqrt(square(size) + spread))};
}

}  // namespace meanwave
