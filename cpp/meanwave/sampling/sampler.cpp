#include "meanwave/sampling/sampler.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/sampling/diagonals.hpp"
#include "meanwave/sampling/planner.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

Sampler::Sampler(Ensemble ensemble, const Run& run)
    : ensemble_(std::move(ensemble)),
      modes_(length(run.mean()) - 1),
      levels_(run.levels),
      strata_(run.strata),
      full_(ensemble_.scene<double>(run.order())) {
  if (!run.control_mix.empty())
    control_ = Control(ensemble_, run.control_order, modes_).mixed(run.control_mix);
  int single_order = -1;
  for (const Level& level : levels_) {
    if (level.single_precision) single_order = std::max(single_order, level.order);
  }
  if (single_order >= 0) single_ = ensemble_.scene<float>(single_order);
}

Moments Sampler::sample(int level, long first, long count) const {
  const Level &upper = levels_.at(level), *lower = level > 0 ? &levels_[level - 1] : nullptr;
  BlockDrawer draw(ensemble_, strata_, level);
  Diagonals diagonals(ensemble_, modes_, full_, single_ ? &*single_ : nullptr);
  Eigen::VectorXcd fine(modes_ + 1), coarse(modes_ + 1), sum(modes_ + 1);

  Moments moments = Moments::with_tails(modes_ + 1);
  for (long index = first; index < first + count; ++index) {
    if (index % 64 == 0) check_interrupt();
    sum.setZero();
    for (const auto& [configuration, weight] : draw(index)) {
      if (upper.order == Level::control) {
        control_->evaluate(configuration, fine.data());
      } else {
        diagonals.solve(configuration, upper, fine);
      }
      if (lower) {
        if (lower->order == Level::control) {
          control_->evaluate(configuration, coarse.data());
        } else {
          diagonals.solve_again(configuration, *lower, coarse);
        }
        fine -= coarse;
      }
      sum += weight * fine;
    }
    moments.add(sum.data());
  }
  return moments;
}

void require_room(const Ensemble& ensemble, const Run& run, int copies) {
  for (const Level& level : run.levels)
    require_room(ensemble, level, length(run.mean()) - 1, copies);
}

Run monte_carlo(const Ensemble& ensemble, const Goal& goal, int threads) {
  Run run = plan_run(ensemble, goal, threads);
  require_room(ensemble, run, threads);
  const Sampler sampler(ensemble, run);
  while (run.next_round(goal)) {
    for (int l = 0; l < length(run.levels); ++l) {
      Level& level = run.levels[l];
      const long size = level.batch_size(), first = level.moments.count;
      std::vector<Moments> batches(
          std::min((level.target - first + size - 1) / size, 64L * threads));
      parallel_for(length(batches), threads, [&](int b) {
        batches[b] =
            sampler.sample(l, first + b * size, std::min(size, level.target - first - b * size));
      });
      for (const Moments& batch : batches) level.moments.merge(batch);
    }
  }
  return run;
}

}  // namespace meanwave
