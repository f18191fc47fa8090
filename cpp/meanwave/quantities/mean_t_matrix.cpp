#include "meanwave/quantities/mean_t_matrix.hpp"

#include "meanwave/planning/control.hpp"
#include "meanwave/planning/diagonals.hpp"
#include "meanwave/planning/planner.hpp"
#include "meanwave/quantities/solid_t_matrix.hpp"
#include "meanwave/sampling/sampler.hpp"

namespace meanwave {
namespace {

int modes_of(const Run& run) { return length(run.levels[0].moments.mean) - 1; }

}  // namespace

Run MeanTMatrix::plan(const Goal& goal, int threads) const {
  return plan_run(ensemble_, goal, threads);
}

Run MeanTMatrix::tighten(Run run, const Goal& goal, int threads) const {
  return tighten_run(ensemble_, std::move(run), goal, threads);
}

void MeanTMatrix::require_room(const Run& run) const {
  for (const Level& level : run.levels) ensemble_.require_room(level, modes_of(run));
}

std::unique_ptr<Measurement> MeanTMatrix::measurement(const Ensemble& ensemble, const Run& run,
                                                      const Level& level) const {
  return std::make_unique<Diagonal>(ensemble, level, modes_of(run));
}

ControlVariate MeanTMatrix::control(const Run& run) const {
  if (run.control_mix.empty()) return {};
  const int modes = modes_of(run);
  return [modes, mixed = Control(ensemble_, run.control_order, modes).mixed(run.control_mix)](
             const Configuration& configuration, Eigen::VectorXcd& values) {
    values.resize(modes + 1);
    mixed.evaluate(configuration, values.data());
  };
}

Run monte_carlo(const Ensemble& ensemble, const Goal& goal, int threads) {
  if (ensemble.host.is_solid()) {
    MeanSolidTMatrix quantity(ensemble, goal.modes);
    Goal by_blocks = goal;
    by_blocks.block = 3;
    return sample_to_goal(quantity, by_blocks, threads);
  }
  MeanTMatrix quantity(ensemble);
  return sample_to_goal(quantity, goal, threads);
}

}  // namespace meanwave
