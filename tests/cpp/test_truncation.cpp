#include "helpers.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/planning/pilot.hpp"
#include "meanwave/quantities/mean_t_matrix.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave::tests {

TEST_CASE("the truncation error of a close pair is bounded by the exponential part of the law") {
  const Medium fluid{1, 0.3}, solid{1, 0.3, 0.6};
  for (const Medium& host : {fluid, solid}) {
    for (const double distance : {2.02, 2.1}) {
      const Cluster pair{host, {Particle::hard(1)}, {{{0, 0}, {distance, 0}}, {0, 0}}};
      const auto at = [&](int order) { return cluster_t_matrix(pair, 2, {.order = order}).values; };
      const ComplexMatrix exact = at(70);
      for (const int order : {12, 18}) {
        CAPTURE(host.wave_types());
        CAPTURE(distance);
        CAPTURE(order);
        const double gain = order_gain(order - 4, order, /*power=*/0, std::acosh(distance / 2));
        const double ratio = truncation_error(matrix_error(at(order - 4), at(order)), gain) /
                             matrix_error(at(order), exact);
        CHECK(ratio > 1);
        CHECK(ratio < (host.wave_types() == 1 ? 1.5 : 12));
      }
    }
  }
}

TEST_CASE("the truncation error of a mean over random configurations follows from two orders") {
  const Packing packing = make_packing({{1}, {0.08}, 5}, PackingKind::window);
  const MeanTMatrix quantity({{1, 0.5}, {Particle::hard(1)}, packing, /*seed=*/1}, /*modes=*/1);
  Pilot pilot(quantity, {}, /*samples=*/200, /*threads=*/1);
  const auto at = [&](int order) { return pilot.at({order}).row(1).mean(); };
  const Complex exact = at(36);
  for (const int order : {4, 6, 9}) {
    CAPTURE(order);
    const auto ratio = [&](int lower, double gain) {
      return truncation_error(std::abs(at(order) - at(lower)), gain) / std::abs(at(order) - exact);
    };
    const int lower = 2 * order / 3;
    const double from_near = ratio(order - 1, short_step_gain(order, 1));
    const double from_far = ratio(lower, order_gain(lower, order));
    CHECK((from_near > 1 && from_near < 1.5));
    CHECK((from_far > 1.0 / 3 && from_far < 1.5));
  }
}

TEST_CASE("a plan's truncation error bounds the bias of its order, in either host") {
  const Packing packing = make_packing({{1}, {0.05}, 5}, PackingKind::window);
  const Particle fibre = Particle::penetrable(1, {2.1, 0.15, 0.25});
  for (const Ensemble& ensemble : {Ensemble{{1, 0.5}, {Particle::hard(1)}, packing, 1},
                                   Ensemble{{1, 0.3, 0.6}, {fibre}, packing, 1}}) {
    const auto mean_at = [&](std::optional<int> order) {
      return monte_carlo(ensemble, {.modes = 1, .order = order, .samples = 200}, 1);
    };
    const Run chosen = mean_at({});
    const ComplexVector exact = mean_at(chosen.order() + 12).mean();
    for (int i = 0; i < length(exact); ++i) {
      CAPTURE(i);
      const double bias = std::abs(chosen.mean()[i] - exact[i]);
      CHECK(bias <= 3 * chosen.truncation[i]);
      CHECK(bias <= 0.3 * chosen.standard_error()[i]);
    }
  }
}

}  // namespace meanwave::tests
