#include "meanwave/planning/piloted_quantity.hpp"

#include <map>

#include "meanwave/base/parallel.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {
namespace {

/// A variance from fewer samples would make the error bars too narrow too often.
constexpr int first_piloted_samples = 64, first_piloted_differences = 24,
              highest_coarse_piloted_order = 3;
/// The order is raised at most so far, until its error is this share of the standard error.
constexpr int most_raised_piloted_orders = 16;
constexpr double piloted_truncation_share = 0.2, loosest_piloted_error = 0.01;
/// The hierarchical solver's tolerance, as a share of the goal's accuracy.
constexpr double piloted_tolerance_share = 1e-3;

}  // namespace

/// Chooses the order, the solver and the levels, from a few pilot samples.
class PilotedQuantity::Planner {
 public:
  Planner(const PilotedQuantity& quantity, const Goal& goal, int threads)
      : quantity_(quantity),
        count_(quantity.values_.count),
        judged_(quantity.values_.judged),
        goal_(goal),
        threads_(threads),
        accuracy_(goal.is_plain() ? 0.1 / std::sqrt(double(goal.samples))
                                  : std::max(0.1 * goal.rtol, goal.atol)),
        tolerance_(goal.is_plain()
                       ? cluster_tolerance
                       : std::max(piloted_tolerance_share * accuracy_, cluster_tolerance)),
        samples_(std::min(enough(16, goal.is_plain() ? 3 : 6),
                          goal.most_samples + (goal.order ? 0 : 2))) {}

  Run plan() {
    Run run;
    const int top = goal_.order ? *goal_.order : choose_order(run.truncation);
    const ComplexVector means = moments_of(pilot(top)).mean;
    if (quantity_.values_.are_centred)
      run.control_mix.assign(means.begin(), means.begin() + judged_);
    run.levels = {level_at(top)};
    run.levels[0].target =
        goal_.is_plain() ? goal_.samples : enough(first_piloted_samples, first_piloted_samples);
    if (goal_.is_plain() || goal_.most_samples < 4 * first_piloted_samples) return run;
    double least = seconds_of(run.levels, {moments_of(pilot(top))});
    for (int order = 0; order < std::min(top, highest_coarse_piloted_order + 1); ++order) {
      // A Run starts with its control variate, which here is nothing.
      std::vector levels{Level{{}, 1, 0, Moments(count_)}, level_at(order),
                         difference(top, level_at(order))};
      levels[1].target = enough(first_piloted_samples, first_piloted_samples);
      const double seconds =
          seconds_of(std::span(levels).subspan(1), {moments_of(pilot(order)), levels[2].pilot});
      if (seconds < least) least = seconds, run.levels = std::move(levels);
    }
    return run;
  }

  /// Adds a level on top if the goal needs a higher order, or a tighter solver.
  Run tighten(Run run) {
    const Fidelity old = run.levels.back();
    RealVector truncation;
    const int top = goal_.order ? *goal_.order : choose_order(truncation, old.order);
    if (!level_at(top).is_finer_than(old)) return run;
    run.levels.push_back(difference(top, old));
    run.truncation = truncation;
    return run;
  }

 private:
  Level level_at(int order) const {
    const SystemSize size = quantity_.size_at(order);
    Level level{size.faster(order, tolerance_)};
    level.cost = quantity_.costliest().packing.cost + size.seconds(level);
    level.moments = Moments::with_tails(count_);
    return level;
  }

  /// The level that samples what this order adds to a lower fidelity.
  Level difference(int order, const Fidelity& lower) {
    Level level = level_at(order);
    level.cost += level_at(lower.order).cost;
    level.target = enough(first_piloted_differences, first_piloted_differences);
    level.pilot = moments_of(pilot(order) - pilot(lower));
    return level;
  }

  Long enough(int usual, int fewest) const {
    return telling_samples(quantity_.costliest(), {}, fewest, usual);
  }

  /// A column for each pilot sample.
  const ComplexMatrix& pilot(int order) { return pilot(level_at(order)); }
  const ComplexMatrix& pilot(const Fidelity& fidelity) {
    if (pilots_.contains(fidelity)) return pilots_[fidelity];
    Run run = keeping_samples(fidelity, samples_, /*cost=*/1);
    run.levels[0].own_stream = pilot_stream;
    const int threads = int(std::min<Long>(threads_, samples_));
    const SharingScope sharing(threads);
    quantity_.require_room(run);
    const Sampler sampler(quantity_, run);
    ComplexMatrix values(count_, samples_);
    parallel_for(int(samples_), threads, [&](int i) {
      values.col(i) = Eigen::VectorXcd::Map(sampler.sample(0, i, 1).samples[0].data(), count_);
    });
    return pilots_[fidelity] = std::move(values);
  }

  /// The size against which an error is small or large.
  double unit(const Moments& whole) const {
    return quantity_.values_.are_fractions
               ? 1
               : Eigen::VectorXcd::Map(whole.mean.data(), judged_).cwiseAbs().maxCoeff();
  }

  /// The standard error that a value will end with, at most.
  double final_error(const Moments& whole, int i) const {
    const double spread = std::sqrt(whole.variance(i));
    if (goal_.is_plain())
      return std::min(spread / std::sqrt(double(goal_.samples)),
                      loosest_piloted_error * unit(whole));
    ComplexVector sizes;
    for (int j = 0; j < count_; ++j)
      sizes.push_back(std::abs(whole.mean[j]) +
                      std::sqrt(whole.variance(j)) / std::sqrt(double(samples_)));
    return std::min(goal_.tolerances(sizes)[i], spread / std::sqrt(first_piloted_samples));
  }

  // Errors that fall as order⁻³ leave 1 + order/6 times the change over two more orders.
  int choose_order(RealVector& truncation, int least = 0) {
    const Ensemble& ensemble = quantity_.costliest();
    const int first = isolated_order(ensemble.particles, ensemble.host,
                                     std::min(accuracy_, loosest_piloted_error));
    for (int order = std::max(first, least);; order += 2) {
      const Moments whole = moments_of(pilot(order + 2)),
                    change = moments_of(pilot(order + 2) - pilot(order));
      bool is_settled = true;
      truncation.clear();
      for (int i = 0; i < judged_; ++i) {
        truncation.push_back(
            (1 + order / 6.0) *
            (std::abs(change.mean[i]) + std::sqrt(change.variance(i) / double(samples_))));
        is_settled &= truncation[i] <= std::max(piloted_truncation_share * final_error(whole, i),
                                                10 * tolerance_ * unit(whole));
      }
      if (is_settled || order >= std::min(first + most_raised_piloted_orders, largest_order - 3))
        return order;
    }
  }

  double seconds_of(std::span<const Level> levels, const std::vector<Moments>& pilots) const {
    std::vector<RealVector> variances;
    RealVector costs;
    for (int l = 0; l < length(levels); ++l) {
      variances.emplace_back();
      for (int i = 0; i < judged_; ++i) variances[l].push_back(pilots[l].variance(i));
      costs.push_back(levels[l].cost);
    }
    RealVector errors;
    for (int i = 0; i < judged_; ++i) errors.push_back(final_error(pilots[0], i));
    const RealVector counts = optimal_counts(variances, costs, errors);
    double seconds = 0;
    for (int l = 0; l < length(levels); ++l)
      seconds += costs[l] * std::max(counts[l], double(levels[l].target));
    return seconds;
  }

  const PilotedQuantity& quantity_;
  int count_, judged_;
  const Goal& goal_;
  int threads_;
  double accuracy_, tolerance_;
  Long samples_;
  std::map<Fidelity, ComplexMatrix> pilots_;
};

Run PilotedQuantity::plan(const Goal& goal, int threads) const {
  return Planner(*this, goal, threads).plan();
}

Run PilotedQuantity::tighten(Run run, const Goal& goal, int threads) const {
  return goal.is_plain() ? run : Planner(*this, goal, threads).tighten(std::move(run));
}

}  // namespace meanwave
