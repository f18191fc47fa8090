#include "meanwave/quantities/slab_mean.hpp"

#include <map>

#include "meanwave/base/parallel.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/strata.hpp"
#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave {
namespace {

constexpr int slab_values = 3;
/// A variance from fewer samples would make the error bars too narrow too often.
constexpr int first_slab_samples = 64, first_slab_differences = 24, highest_coarse_slab_order = 3;
/// The order is raised at most so far, until its error is this share of the standard error.
constexpr int most_raised_slab_orders = 16;
constexpr double slab_truncation_share = 0.2, loosest_slab_error = 0.01;
/// The hierarchical solver's tolerance, as a share of the goal's accuracy.
constexpr double slab_tolerance_share = 1e-3;

class CellWaves final : public Measurement {
 public:
  /// `centres` is empty, or holds the R and T about which their scatter is taken.
  CellWaves(PeriodicCell cell, ComplexVector centres)
      : cell_(std::move(cell)), centres_(std::move(centres)) {}

  const Scene& scene() const override { return cell_.scene(); }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    const CellResponse response = cell_.solve(configuration, system);
    values.resize(slab_values);
    values << response.reflection, response.transmission,
        Complex{response.reflected_aside, response.transmitted_aside};
    if (centres_.empty()) return;
    values[2] += Complex{std::norm(values[0] - centres_[0]), std::norm(values[1] - centres_[1])};
  }

 private:
  PeriodicCell cell_;
  ComplexVector centres_;
};

}  // namespace

/// Chooses the order, the solver and the levels, from a few pilot samples.
class SlabMean::Planner {
 public:
  Planner(const SlabMean& slab, const Goal& goal, int threads)
      : slab_(slab),
        goal_(goal),
        threads_(threads),
        accuracy_(goal.is_plain() ? 0.1 / std::sqrt(double(goal.samples))
                                  : std::max(0.1 * goal.rtol, goal.atol)),
        tolerance_(goal.is_plain() ? cluster_tolerance
                                   : std::max(slab_tolerance_share * accuracy_, cluster_tolerance)),
        samples_(std::min(enough(16, goal.is_plain() ? 3 : 6),
                          goal.most_samples + (goal.order ? 0 : 2))) {}

  Run plan() {
    Run run;
    const int top = goal_.order ? *goal_.order : choose_order(run.truncation);
    const ComplexVector means = moments_of(pilot(top)).mean;
    run.control_mix = {means[0], means[1]};
    run.levels = {level_at(top)};
    run.levels[0].target =
        goal_.is_plain() ? goal_.samples : enough(first_slab_samples, first_slab_samples);
    if (goal_.is_plain() || goal_.most_samples < 4 * first_slab_samples) return run;
    double least = seconds_of(run.levels, {moments_of(pilot(top))});
    for (int order = 0; order < std::min(top, highest_coarse_slab_order + 1); ++order) {
      // A Run starts with its control variate, which here is nothing.
      std::vector levels{Level{{}, 1, 0, Moments(slab_values)}, level_at(order),
                         difference(top, level_at(order))};
      levels[1].target = enough(first_slab_samples, first_slab_samples);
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
    const SystemSize size = slab_.cell_size(order);
    Level level{size.faster(order, tolerance_)};
    level.cost = slab_.cells_.back().packing.cost + size.seconds(level);
    level.moments = Moments::with_tails(slab_values);
    return level;
  }

  /// The level that samples what this order adds to a lower fidelity.
  Level difference(int order, const Fidelity& lower) {
    Level level = level_at(order);
    level.cost += level_at(lower.order).cost;
    level.target = enough(first_slab_differences, first_slab_differences);
    level.pilot = moments_of(pilot(order) - pilot(lower));
    return level;
  }

  long enough(int usual, int fewest) const {
    return telling_samples(slab_.cells_.back(), {}, fewest, usual);
  }

  /// A column for each pilot sample.
  const ComplexMatrix& pilot(int order) { return pilot(level_at(order)); }
  const ComplexMatrix& pilot(const Fidelity& fidelity) {
    if (pilots_.contains(fidelity)) return pilots_[fidelity];
    Run run = keeping_samples(fidelity, samples_, /*cost=*/1);
    run.levels[0].own_stream = pilot_stream;
    const int threads = int(std::min<long>(threads_, samples_));
    const SharingScope sharing(threads);
    slab_.require_room(run);
    const Sampler sampler(slab_, run);
    ComplexMatrix values(slab_values, samples_);
    parallel_for(int(samples_), threads, [&](int i) {
      values.col(i) = Eigen::Vector3cd::Map(sampler.sample(0, i, 1).samples[0].data());
    });
    return pilots_[fidelity] = std::move(values);
  }

  /// The standard error that R or T will end with, at most.
  double final_error(const Moments& whole, int i) const {
    const double spread = std::sqrt(whole.variance(i));
    if (goal_.is_plain())
      return std::min(spread / std::sqrt(double(goal_.samples)), loosest_slab_error);
    return std::min(goal_.tolerance(std::abs(whole.mean[i]) + spread / std::sqrt(double(samples_))),
                    spread / std::sqrt(first_slab_samples));
  }

  // Errors that fall as order⁻³ leave 1 + order/6 times the change over two more orders.
  int choose_order(RealVector& truncation, int least = 0) {
    const Ensemble& cell = slab_.cells_.back();
    const int first =
        isolated_order(cell.particles, cell.host, std::min(accuracy_, loosest_slab_error));
    for (int order = std::max(first, least);; order += 2) {
      const Moments whole = moments_of(pilot(order + 2)),
                    change = moments_of(pilot(order + 2) - pilot(order));
      bool is_settled = true;
      truncation.clear();
      for (const int i : {0, 1}) {
        truncation.push_back(
            (1 + order / 6.0) *
            (std::abs(change.mean[i]) + std::sqrt(change.variance(i) / double(samples_))));
        is_settled &= truncation[i] <=
                      std::max(slab_truncation_share * final_error(whole, i), 10 * tolerance_);
      }
      if (is_settled || order >= std::min(first + most_raised_slab_orders, largest_order - 3))
        return order;
    }
  }

  double seconds_of(std::span<const Level> levels, const std::vector<Moments>& pilots) const {
    std::vector<RealVector> variances;
    RealVector costs;
    for (int l = 0; l < length(levels); ++l) {
      variances.push_back({pilots[l].variance(0), pilots[l].variance(1)});
      costs.push_back(levels[l].cost);
    }
    const RealVector counts =
        optimal_counts(variances, costs, {final_error(pilots[0], 0), final_error(pilots[0], 1)});
    double seconds = 0;
    for (int l = 0; l < length(levels); ++l)
      seconds += costs[l] * std::max(counts[l], double(levels[l].target));
    return seconds;
  }

  const SlabMean& slab_;
  const Goal& goal_;
  int threads_;
  double accuracy_, tolerance_;
  long samples_;
  std::map<Fidelity, ComplexMatrix> pilots_;
};

SystemSize SlabMean::cell_size(int order) const {
  const Ensemble& cell = cells_.back();
  const int waves = PeriodicCell::wave_count(cell.host, cell.filling().radii, surround_,
                                             cell.filling().strip->period, beta_, order);
  SystemSize size = cell.system_size({order}, waves);
  size.has_wall = size.is_periodic = true;
  return size;
}

Run SlabMean::plan(const Goal& goal, int threads) const {
  return Planner(*this, goal, threads).plan();
}

Run SlabMean::tighten(Run run, const Goal& goal, int threads) const {
  return goal.is_plain() ? run : Planner(*this, goal, threads).tighten(std::move(run));
}

void SlabMean::require_room(const Run& run) const {
  cell_size(run.order()).require_room(run.levels.back());
}

std::unique_ptr<Measurement> SlabMean::measurement(const Ensemble& ensemble, const Run& run,
                                                   const Level& level) const {
  return std::make_unique<CellWaves>(PeriodicCell(ensemble.host, ensemble.particles, surround_,
                                                  *ensemble.filling().strip, beta_, level.order),
                                     run.control_mix);
}

// The scatter was taken about the pilot's means, and is moved here to the run's own.
std::array<SlabEstimate, 2> slab_estimates(const Run& run) {
  const ComplexVector means = run.mean();
  const RealVector errors = run.standard_error(), real = run.standard_error(Moments::Part::real);
  const double powers[] = {means[2].real(), means[2].imag()};
  const double power_errors[] = {real[2], run.standard_error(Moments::Part::imaginary)[2]};
  const auto estimate = [&](int i) -> SlabEstimate {
    return {means[i], errors[i], real[i], powers[i] - std::norm(means[i] - run.control_mix.at(i)),
            power_errors[i]};
  };
  return {estimate(0), estimate(1)};
}

}  // namespace meanwave
