#include "meanwave/sampling/run.hpp"

#include <algorithm>

namespace meanwave {
namespace {

/// Long enough to repay a task's overhead, and short enough for Ctrl-C and checkpoints.
constexpr double batch_seconds = 0.01;
/// A level that holds less of the variance than this cannot skew the sum.
constexpr double telling_share = 0.15;
/// So many samples of a difference show its variance, despite its tails.
constexpr Long many_differences = 10'000;
/// Early variances and means are rough, so a round adds at most this many times the count.
constexpr double most_growth = 7;
/// Aiming just past the goal saves a last round of a few samples.
constexpr double overshoot = 1.01;
/// A mean with less excess kurtosis is normal enough: skewness then costs a 95 % interval under
/// 1 % of its coverage (Hall, 1992). It means that no sample holds a fifth of the variance.
constexpr double largest_kurtosis = 0.04;
/// Tails that never settle are left once errors are this share of the tolerance, and the run has
/// taken this long.
constexpr double settled_share = 1.0 / 3, patience_seconds = 0.25;

Long room_for_samples(const Run& run, const Goal& goal) {
  return (goal.most_samples - run.solves()) / run.strata.solves;
}

bool is_difference(const Run& run, int level) {
  return level > 0 && run.levels[level - 1].order != Level::control;
}

/// A difference is skewed, so an error bar that rests on a few samples of it is not yet normal.
/// Raises the target of such a level, and returns whether there was one.
bool strengthen_skewed_level(Run& run, const Goal& goal) {
  const RealVector errors = run.standard_error();
  for (int l = 0; l < length(run.levels); ++l) {
    if (!is_difference(run, l)) continue;
    Level& level = run.levels[l];
    const Long enough = std::min(4 * level.pilot.count, level.target + room_for_samples(run, goal));
    for (int mode = 0; mode < length(errors) && level.target < enough; ++mode) {
      if (level.variance(mode) / double(level.target) > telling_share * square(errors[mode])) {
        level.target = enough;
        return true;
      }
    }
  }
  return false;
}

/// Where a few samples hold much of the variance, larger ones are still unseen: close pairs, or
/// their resonances. Raises the target of the worst such level, and returns whether there was one.
bool strengthen_heavy_tail(Run& run, const Goal& goal) {
  double seconds = 0;
  for (const Level& level : run.levels) seconds += level.cost * double(level.moments.count);
  const ComplexVector means = run.mean();
  const RealVector errors = run.standard_error(), tolerances = goal.tolerances(means);
  double worst = largest_kurtosis;
  Level* heaviest = nullptr;
  for (const auto part : {Moments::Part::real, Moments::Part::imaginary}) {
    const RealVector part_errors = run.standard_error(part);
    for (int mode = 0; mode < length(errors); ++mode) {
      const bool is_settled = errors[mode] < settled_share * tolerances[mode];
      const bool is_rounding = part_errors[mode] <= 1e-6 * std::abs(means[mode]);
      if (is_rounding || (is_settled && seconds > patience_seconds)) continue;
      for (Level& level : run.levels) {
        const double kurtosis =
            level.moments.excess_of_mean(mode, part) / square(square(part_errors[mode]));
        if (kurtosis > worst) worst = kurtosis, heaviest = &level;
      }
    }
  }
  if (!heaviest) return false;
  heaviest->target += std::min(heaviest->target, room_for_samples(run, goal));
  return true;
}

/// A sampled wavenumber goes through its streams in turn: one that settles the order, and then ever
/// wider cylinders. How many it needs is not known, so each has a fixed part of the whole.
double progress_of_trials(const Run& run, const Goal& goal) {
  constexpr double starts[] = {0, 0.1, 0.2, 0.8, 1};
  const int stream = std::min(run.levels.back().own_stream.value(), int(std::size(starts)) - 2);
  double done = 0, needed = 0;
  for (const Level& level : run.levels) {
    if (level.own_stream != stream) continue;
    const auto& [value, error] = level.trial->estimate;
    const double by_error =
        stream > 1 && level.trial->fitted > 0
            ? double(level.trial->fitted) * std::norm(error / goal.tolerance(value))
            : 2 * double(level.target);
    done += double(level.moments.count);
    needed += std::max(double(level.target), std::min(by_error, double(goal.most_samples)));
  }
  return std::lerp(starts[stream], starts[stream + 1], needed > 0 ? done / needed : 0);
}

}  // namespace

RealVector Goal::tolerances(const ComplexVector& means) const {
  RealVector result;
  for (int first = 0; first < length(means); first += block) {
    double largest = 0;
    for (int i = 0; i < block; ++i) largest = std::max(largest, tolerance(means.at(first + i)));
    result.insert(result.end(), block, largest);
  }
  return result;
}

void Level::absorb(const Batch& batch) {
  records.insert(records.end(), batch.records.begin(), batch.records.end());
  moments.count += length(batch.records);
  Long index = moments.count;
  if (groups == 0 || !moments.mean.empty()) {
    moments.merge(batch.moments);
  } else {
    moments.count += length(batch.samples);
  }
  if (groups == 0) return;
  for (const ComplexVector& sample : batch.samples) {
    const Long group = index++ % groups;
    if (group >= length(sums)) sums.resize(group + 1);
    sums[group].resize(sample.size());
    for (int i = 0; i < length(sample); ++i) sums[group][i] += sample[i];
  }
}

Long Level::batch_size() const { return std::max(Long{1}, Long(batch_seconds / cost)); }

double Level::variance(int mode, Moments::Part part) const {
  if (pilot.count < 2) return moments.variance(mode, part);
  return (moments.sum_of_squares(mode, part) + pilot.sum_of_squares(mode, part)) /
         double(std::max(moments.count, Long{1}) + pilot.count - 2);
}

ComplexVector Run::mean() const {
  ComplexVector sum(levels[0].moments.mean.size());
  for (const Level& level : levels) {
    for (int mode = 0; mode < length(sum); ++mode) sum[mode] += level.moments.mean[mode];
  }
  return sum;
}

RealVector Run::standard_error(Moments::Part part) const {
  RealVector errors(levels[0].moments.mean.size());
  for (int mode = 0; mode < length(errors); ++mode) {
    for (const Level& level : levels) {
      if (level.target == 0) continue;
      errors[mode] += level.moments.count > 0
                          ? level.variance(mode, part) / double(level.moments.count)
                          : INFINITY;
    }
    errors[mode] = std::sqrt(errors[mode]);
  }
  return errors;
}

Long Run::solves() const {
  Long sum = 0;
  for (const Level& level : levels) sum += level.order == Level::control ? 0 : level.moments.count;
  return sum * strata.solves;
}

bool Run::meets(const Goal& goal) const {
  if (goal.is_plain()) return solves() >= goal.samples;
  const RealVector errors = standard_error(), tolerances = goal.tolerances(mean());
  for (int mode = 0; mode < length(errors); ++mode) {
    if (!(errors[mode] <= tolerances[mode])) return false;
  }
  return true;
}

double Run::progress(const Goal& goal) const {
  if (goal.is_plain()) return double(solves()) / double(goal.samples);
  if (levels.empty()) return 0;
  if (levels.back().trial) return progress_of_trials(*this, goal);
  // The share of this round that is done, times the share of the goal that its end should meet.
  const ComplexVector means = mean();
  const RealVector tolerances = goal.tolerances(means);
  RealVector variances(means.size());
  double done = 0, planned = 0, share = 1;
  for (const Level& level : levels) {
    done += level.cost * double(level.moments.count), planned += level.cost * double(level.target);
    for (int mode = 0; mode < length(means) && level.moments.count > 1; ++mode)
      variances[mode] += level.variance(mode) / double(level.target);
  }
  for (int mode = 0; mode < length(means); ++mode) {
    if (variances[mode] > 0) share = std::min(share, square(tolerances[mode]) / variances[mode]);
  }
  return planned > 0 ? share * done / planned : 0;
}

bool Run::is_behind() const {
  return std::ranges::any_of(levels, [](const Level& l) { return l.moments.count < l.target; });
}

Run keeping_samples(const Fidelity& fidelity, Long samples, double cost) {
  Level level{fidelity, cost, samples};
  level.groups = Level::every_sample;
  return {{level}};
}

// Nₗ ∝ √(Vₗ/Cₗ) for the worst mode of each level, scaled so that the worst mode overall just
// passes.
RealVector optimal_counts(const std::vector<RealVector>& variances, const RealVector& costs,
                          const RealVector& tolerances) {
  const auto relative = [&](int level, int mode) {
    const double variance = variances[level][mode];
    return variance > 0 ? std::min(square(std::sqrt(variance) / tolerances[mode]), 1e30) : 0;
  };
  RealVector counts(costs.size());
  for (int level = 0; level < length(counts); ++level) {
    for (int mode = 0; mode < length(tolerances); ++mode) {
      counts[level] = std::max(counts[level], std::sqrt(relative(level, mode) / costs[level]));
    }
  }
  double scale = 0;
  for (int mode = 0; mode < length(tolerances); ++mode) {
    double sum = 0;
    for (int level = 0; level < length(counts); ++level) {
      if (counts[level] > 0) sum += relative(level, mode) / counts[level];
    }
    scale = std::max(scale, sum);
  }
  for (double& count : counts) count *= scale;
  return counts;
}

void Run::keep_within_cap(const Goal& goal) {
  const auto pending = [](const Level& level) {
    return level.order == Level::control ? 0.0 : double(level.target - level.moments.count);
  };
  double wanted = 0;
  for (const Level& level : levels) wanted += pending(level);
  const double room = double(std::max(room_for_samples(*this, goal), Long{0}));
  if (wanted <= room) return;
  for (Level& level : levels) {
    if (level.order == Level::control) continue;
    level.target = std::max(Long{1}, level.moments.count + Long(pending(level) * room / wanted));
  }
}

bool Run::next_round(const Goal& goal) {
  if (goal.is_plain()) {
    levels[0].target = goal.samples;
  } else {
    keep_within_cap(goal);
  }
  if (is_behind()) return true;
  if (goal.is_plain() || room_for_samples(*this, goal) <= 0) return false;
  if (meets(goal))
    return strengthen_skewed_level(*this, goal) || strengthen_heavy_tail(*this, goal);

  const RealVector tolerances = goal.tolerances(mean());
  RealVector costs;
  std::vector<RealVector> variances(levels.size(), RealVector(tolerances.size()));
  for (int l = 0; l < length(levels); ++l) {
    // Differences have heavy tails, from rare close pairs, and a few samples understate their
    // variance. Pricing them low doubles their counts, and costs little: the optimum is flat.
    const bool is_unsure = is_difference(*this, l) && levels[l].target < many_differences;
    costs.push_back(levels[l].cost / (is_unsure ? 4 : 1));
    for (int mode = 0; mode < length(tolerances) && levels[l].target > 0; ++mode) {
      variances[l][mode] = levels[l].variance(mode);
    }
  }
  RealVector extra = optimal_counts(variances, costs, tolerances);
  double extra_solves = 0;
  for (int l = 0; l < length(levels); ++l) {
    const double count = double(levels[l].target);
    extra[l] = std::clamp(overshoot * extra[l] - count, 0.0, most_growth * count);
    if (levels[l].order != Level::control) extra_solves += extra[l];
  }
  Long room = room_for_samples(*this, goal);
  const double share = std::min(1.0, double(room) / std::max(extra_solves, 1.0));
  for (int l = 0; l < length(levels); ++l) {
    Long added = Long(std::ceil(share * extra[l]));
    if (levels[l].order != Level::control) room -= added = std::min(added, room);
    levels[l].target += added;
  }
  return is_behind();
}

}  // namespace meanwave
