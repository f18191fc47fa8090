#include "helpers.hpp"
#include "meanwave/quantities/mean_t_matrix.hpp"
#include "meanwave/quantities/single_samples.hpp"
#include "meanwave/quantities/slab_mean.hpp"
#include "meanwave/sampling/sampler.hpp"

namespace meanwave::tests {

Ensemble hard_discs(const Filling& filling) {
  return {{1, 0.7}, {Particle::hard(1)}, make_packing(filling, PackingKind::window), /*seed=*/5};
}

TEST_CASE("the mean diagonal is that of the single samples") {
  const Ensemble ensemble = hard_discs({{1}, {0.03}, 8});
  const Goal goal{.modes = 1, .order = 2, .samples = 30};
  SingleSamples singles(ensemble, 1);
  const Run run = sample_to_goal(singles, goal, 1);
  Complex sum = 0;
  for (const ComplexVector& sample : run.levels[0].sums) sum += sample[4];  // the middle of 3 × 3
  CHECK(relative_error(monte_carlo(ensemble, goal, 1).mean()[0], sum / 30.0) < 1e-10);
}

TEST_CASE("a run to a tolerance is the same on any number of threads") {
  MeanTMatrix cylinder(hard_discs({{1}, {0.03}, 8}), /*modes=*/0);
  const Ensemble cell =
      hard_discs({.radii = {1}, .densities = {0.03}, .radius = 41, .strip = Strip{6, 80}});
  const LitPlate plate{cell.host, {}, 6, 0};
  SlabMean slab(plate, cell, Periods(plate, 2, 0.18, 30));
  for (Quantity* quantity : std::initializer_list<Quantity*>{&cylinder, &slab}) {
    const Goal goal{.atol = 0.01};
    const Run alone = sample_to_goal(*quantity, goal, 1);
    CHECK(alone.meets(goal));
    CHECK(sample_to_goal(*quantity, goal, 3).mean() == alone.mean());
  }
}

}  // namespace meanwave::tests
