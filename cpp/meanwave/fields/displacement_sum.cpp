#include "meanwave/fields/displacement_sum.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/hankel_table.hpp"
#include "meanwave/fields/wave_sum.hpp"

namespace meanwave {

namespace {

/// The relative error of a sum of scalar waves, from rounding alone.
constexpr double scalar_sum_rounding = 1e-14;
constexpr int particles_per_block = 32, points_per_block = 256;

void sum_by_kernel(const DisplacementSum& sum, std::span<const Point> points, int threads,
                   const std::function<void(Patch&)>& finish) {
  const CouplingKernel& kernel = *sum.scene.kernel;
  const int count = sum.configuration.size(), width = 2 * (2 * sum.scene.order + 1);
  std::vector<SiteList> groups;
  Eigen::VectorXcd x(Long(count) * width);
  for (int j = 0; j < count; ++j) {
    x.segment(Long(j) * width, width) = sum.channels[j];
    if (j % particles_per_block > 0) continue;
    groups.emplace_back(kernel, sum.configuration,
                        unknowns_between(j, std::min(j + particles_per_block, count), width),
                        std::span<const RealMatrix>());
  }
  for_each_direct_patch(points, points_per_block, count, threads, [&](Patch& patch) {
    const SiteList probes = kernel.probes(patch.points, 1);
    patch.values.resize(probes.size());
    ComplexMatrix block;
    for (Long at = 0; const SiteList& group : groups) {
      check_interrupt();
      block.resize(group.size(), probes.size());
      kernel.write(group, probes, BlockParts::of(block), {});
      for (int i = 0; i < probes.size(); ++i)
        patch.values[i] -= block.col(i).cwiseProduct(x.segment(at, group.size())).sum();
      at += group.size();
    }
    finish(patch);
  });
}

/// One component of the displacement of one outgoing potential.
Harmonics component_of(const Harmonics& potential, Complex k, Wave wave, int axis) {
  // (∂x ± i∂y) Uₙ = ∓k Uₙ±₁. A pressure wave is the gradient, and a shear wave is (∂y, −∂x).
  const bool is_along_x = (axis == 0) == (wave == pressure_wave);
  const Complex half = (wave == shear_wave && axis == 1 ? -0.5 : 0.5) * k;
  const Complex down = is_along_x ? half : imaginary_unit * half, up = is_along_x ? -half : down;
  Harmonics result(potential.top() + 1);
  for (int n = -potential.top(); n <= potential.top(); ++n)
    result[n + 1] += potential[n] * up, result[n - 1] += potential[n] * down;
  return result;
}

void sum_by_trees(const DisplacementSum& sum, std::span<const Point> points, double tolerance,
                  int threads, const std::function<void(Patch&)>& finish) {
  const Scene& scene = sum.scene;
  ComplexVector totals(2 * points.size());
  for (const Wave wave : scene.host.waves()) {
    const Complex k = scene.host.wavenumber_of(wave);
    const HankelTable<double> table(k, std::ranges::min(scene.radii), scene.distances.largest,
                                    scene.distances.count);
    for (const int axis : {0, 1}) {
      std::vector<Harmonics> waves;
      for (const Harmonics& own : sum.outgoing[wave])
        waves.push_back(component_of(own, k, wave, axis));
      const WaveSum scalar{k, sum.configuration, scene.radii, scene.radii, waves, table.cells()};
      scalar.evaluate(points, tolerance, threads, [&](Patch& patch) {
        for (int p = 0; p < length(patch.indices); ++p)
          totals[Long{2} * patch.indices[p] + axis] += patch.values[p];
        if (const bool is_last_pass = wave == shear_wave && axis == 1; !is_last_pass) return;
        patch.values.clear();
        for (const Long p : patch.indices)
          patch.values.insert(patch.values.end(), {totals[2 * p], totals[2 * p + 1]});
        finish(patch);
      });
    }
  }
}

}  // namespace

std::optional<double> scalar_sum_tolerance(const Scene& scene, double tolerance) {
  if (!scene.host.is_solid()) return tolerance;
  const double uncancelled =
      square(std::min(scene.kernel->wavenumber * std::ranges::min(scene.radii), 1.0));
  if (!(uncancelled * tolerance > scalar_sum_rounding)) return {};
  return uncancelled * tolerance;
}

void DisplacementSum::evaluate(std::span<const Point> points, double tolerance, int threads,
                               const std::function<void(Patch&)>& finish) const {
  if (suits_trees(configuration.size(), length(points))) {
    if (const auto of_trees = scalar_sum_tolerance(scene, tolerance))
      return sum_by_trees(*this, points, *of_trees, threads, finish);
  }
  sum_by_kernel(*this, points, threads, finish);
}

}  // namespace meanwave
