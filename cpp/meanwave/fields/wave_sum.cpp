#include "meanwave/fields/wave_sum.hpp"

#include <numeric>

#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

constexpr int points_per_patch = 1024;

/// The amplitudes in the form that simd::Radiation describes.
ComplexVector kernel_amplitudes(const Harmonics& outgoing, double size) {
  ComplexVector amplitudes;
  Wide scale = 1.0;  // (ka/2)ⁿ/n!
  for (int n = 0; n <= outgoing.top(); ++n) {
    const Complex up = (outgoing[n] / scale).value();
    const Complex down = n == 0 ? 0 : alternating(n) * (outgoing[-n] / scale).value();
    amplitudes.insert(amplitudes.end(), {up + down, imaginary_unit * (up - down)});
    scale *= size / (2 * (n + 1));
  }
  return amplitudes;
}

}  // namespace

bool suits_trees(int particles, int points) { return particles >= 100 && points >= 2000; }

void WaveSum::evaluate(std::span<const Point> points, double tolerance, int threads,
                       const std::function<void(Patch&)>& finish) const {
  const double scale = std::abs(k);
  std::vector<ComplexVector> amplitudes;
  for (int j = 0; j < configuration.size(); ++j)
    amplitudes.push_back(kernel_amplitudes(outgoing[j], scale * radii[configuration.kinds[j]]));

  const auto add_near = [&](Patch& patch) {
    const int count = length(patch.points), padded = round_up(count, simd::row_padding);
    RealVector x(padded), y(padded), real(padded), imag(padded);
    for (int p = 0; p < count; ++p)
      x[p] = scale * patch.points[p].x, y[p] = scale * patch.points[p].y;
    for (const int j : patch.nearby) {
      check_interrupt();
      const Point centre = configuration.positions[j];
      const int kind = configuration.kinds[j];
      const simd::Radiation wave{scale * centre.x,
                                 scale * centre.y,
                                 scale * radii[kind],
                                 scale * (reaches[kind] * (1 - surface_rounding)),
                                 outgoing[j].top(),
                                 reinterpret_cast<const double*>(amplitudes[j].data()),
                                 hankel};
      simd::kernels().radiate(wave, x.data(), y.data(), count, real.data(), imag.data());
    }
    for (int p = 0; p < count; ++p) patch.values[p] += Complex{real[p], imag[p]};
    finish(patch);
  };
  if (suits_trees(configuration.size(), length(points)))
    return sum_far_fields(k, configuration, reaches, outgoing, points, tolerance, threads,
                          add_near);

  for_each_direct_patch(points, points_per_patch, configuration.size(), threads, add_near);
}

void for_each_direct_patch(std::span<const Point> points, int size, int particles, int threads,
                           const std::function<void(Patch&)>& visit) {
  std::vector<int> counting(std::max(length(points), particles));
  std::iota(counting.begin(), counting.end(), 0);
  parallel_for(round_up(length(points), size) / size, threads, [&](int index) {
    const int first = index * size, count = std::min(size, length(points) - first);
    Patch patch{std::span(counting).subspan(first, count),
                {&points[first], &points[first] + count},
                ComplexVector(count),
                {counting.begin(), counting.begin() + particles}};
    visit(patch);
  });
}

}  // namespace meanwave
