#include "meanwave/sampling/slab_sampler.hpp"

#include <map>

#include "meanwave/base/parallel.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/sampling/pilot.hpp"

namespace meanwave {
namespace {

constexpr int slab_pilot_stream = 1000, slab_values = 3;
/// A variance from fewer samples would make the error bars too narrow too often.
constexpr int first_slab_samples = 64, first_slab_differences = 24, highest_coarse_slab_order = 3;
/// The order is raised at most so far, until its error is this share of the standard error.
constexpr int most_raised_slab_orders = 16;
constexpr double slab_truncation_share = 0.2, loosest_slab_error = 0.01;
/// Of the goal's accuracy, for the hierarchical solver.
constexpr double slab_tolerance_share = 1e-3;
/// The lattice sums of one pair of particles, and each of its entries.
constexpr double lattice_pair_seconds = 4e-7, lattice_entry_seconds = 6e-9;

SystemSize cell_size(const SlabEnsemble& slab, int order) {
  const Filling& filling = slab.cells.back().filling();
  const int waves = PeriodicCell::wave_count(slab.cells.back().host, filling.radii, slab.surround,
                                             filling.strip->period, slab.beta, order);
  SystemSize size = system_size(slab.cells.back(), {order}, waves);
  size.has_wall = true;
  return size;
}

Level slab_level(const SlabEnsemble& slab, int order, double tolerance) {
  const SystemSize size = cell_size(slab, order);
  const double lattice =
      (lattice_pair_seconds * square(size.count) + lattice_entry_seconds * square(size.unknowns)) /
      2;
  const Fidelity dense{order}, fast{order, false, tolerance};
  const double dense_cost = solve_cost(size, dense) + lattice,
               fast_cost = 2 * solve_cost(size, fast);
  Level level{dense_cost < fast_cost ? dense : fast};
  level.cost = slab.cells.back().packing.cost + std::min(dense_cost, fast_cost);
  level.moments = Moments::with_tails(slab_values);
  return level;
}

void require_cell_room(const SlabEnsemble& slab, const Fidelity& fidelity) {
  const SystemSize size = cell_size(slab, fidelity.order);
  if (fidelity.is_hierarchical()) return size.require_hierarchical_room(fidelity.tolerance, false);
  FoldyLax<double>::require_room(size.count, fidelity.order, size.modes);
}

std::vector<PeriodicCell> cells_for(const SlabEnsemble& slab, const Fidelity& fidelity) {
  std::vector<PeriodicCell> cells;
  if (fidelity.order == Fidelity::control) return cells;
  require_cell_room(slab, fidelity);
  for (const Ensemble& cell : slab.cells)
    cells.emplace_back(cell.host, cell.particles, slab.surround, *cell.filling().strip, slab.beta,
                       fidelity.order);
  return cells;
}

/// A column for each of the samples first … first + count − 1 of a stream, without their scatter.
ComplexMatrix solve_cells(const SlabEnsemble& slab, const std::vector<PeriodicCell>& cells,
                          double tolerance, int stream, long first, long count) {
  std::vector<Drawer> drawers;
  for (const Ensemble& cell : slab.cells) drawers.emplace_back(cell, stream);
  SymmetricSystem<double> system;
  ComplexMatrix values(slab_values, count);
  for (long i = 0; i < count; ++i) {
    check_interrupt();
    const auto turn = (first + i) % cells.size();
    const CellResponse response = cells[turn].solve(drawers[turn](first + i), tolerance, system);
    values.col(i) << response.reflection, response.transmission,
        Complex{response.reflected_aside, response.transmitted_aside};
  }
  return values;
}

class SlabPlanner {
 public:
  SlabPlanner(const SlabEnsemble& slab, const Goal& goal)
      : slab_(slab),
        goal_(goal),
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
    run.levels = {slab_level(slab_, top, tolerance_)};
    run.levels[0].target =
        goal_.is_plain() ? goal_.samples : enough(first_slab_samples, first_slab_samples);
    if (goal_.is_plain() || goal_.most_samples < 4 * first_slab_samples) return run;
    double least = seconds_of(run.levels, {moments_of(pilot(top))});
    for (int order = 0; order < std::min(top, highest_coarse_slab_order + 1); ++order) {
      // A Run starts with its control variate, which here is nothing.
      std::vector levels{Level{{}, 1, 0, Moments(slab_values)},
                         slab_level(slab_, order, tolerance_), slab_level(slab_, top, tolerance_)};
      levels[1].target = enough(first_slab_samples, first_slab_samples);
      levels[2].target = enough(first_slab_differences, first_slab_differences);
      levels[2].cost += levels[1].cost;
      levels[2].pilot = moments_of(pilot(top) - pilot(order));
      const double seconds =
          seconds_of(std::span(levels).subspan(1), {moments_of(pilot(order)), levels[2].pilot});
      if (seconds < least) least = seconds, run.levels = std::move(levels);
    }
    return run;
  }

 private:
  long enough(int usual, int fewest) const {
    return telling_samples(slab_.cells.back(), {}, fewest, usual);
  }

  const ComplexMatrix& pilot(int order) {
    if (!pilots_.contains(order)) {
      const Level level = slab_level(slab_, order, tolerance_);
      pilots_[order] = solve_cells(slab_, cells_for(slab_, level), level.tolerance,
                                   slab_pilot_stream, 0, samples_);
    }
    return pilots_[order];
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
  int choose_order(RealVector& truncation) {
    const Ensemble& cell = slab_.cells.back();
    const int first =
        isolated_order(cell.particles, cell.host, std::min(accuracy_, loosest_slab_error));
    for (int order = first;; order += 2) {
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

  const SlabEnsemble& slab_;
  const Goal& goal_;
  double accuracy_, tolerance_;
  long samples_;
  std::map<int, ComplexMatrix> pilots_;
};

}  // namespace

SlabSampler::SlabSampler(SlabEnsemble slab, const Run& run) : slab_(std::move(slab)), run_(run) {
  for (const Level& level : run.levels) cells_.push_back(cells_for(slab_, level));
}

Moments SlabSampler::sample(int level, long first, long count) const {
  const auto values_at = [&](int l) {
    ComplexMatrix values =
        solve_cells(slab_, cells_.at(l), run_.levels[l].tolerance, level, first, count);
    for (auto sample : values.colwise())
      sample[2] += Complex{std::norm(sample[0] - run_.control_mix.at(0)),
                           std::norm(sample[1] - run_.control_mix.at(1))};
    return values;
  };
  ComplexMatrix samples = values_at(level);
  if (level > 1) samples -= values_at(level - 1);
  Moments moments = Moments::with_tails(slab_values);
  for (long i = 0; i < count; ++i) moments.add(samples.col(i).data());
  return moments;
}

void require_room(const SlabEnsemble& slab, const Run& run) {
  require_cell_room(slab, run.levels.back());
}

Run plan_run(const SlabEnsemble& slab, const Goal& goal) { return SlabPlanner(slab, goal).plan(); }

}  // namespace meanwave
