#include "meanwave/sampling/slab_sampler.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/sampling/pilot.hpp"

namespace meanwave {
namespace {

constexpr int slab_pilot_stream = 1000, slab_values = 3;
/// A variance from fewer samples would make the error bars too narrow too often.
constexpr int first_slab_samples = 64;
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

}  // namespace

void require_room(const SlabEnsemble& slab, const Fidelity& fidelity) {
  const SystemSize size = cell_size(slab, fidelity.order);
  if (fidelity.is_hierarchical()) return size.require_hierarchical_room(fidelity.tolerance, false);
  FoldyLax<double>::require_room(size.count, fidelity.order, size.modes);
}

SlabSampler::SlabSampler(SlabEnsemble slab, const Fidelity& fidelity)
    : slab_(std::move(slab)), tolerance_(fidelity.tolerance) {
  require_room(slab_, fidelity);
  for (const Ensemble& cell : slab_.cells)
    cells_.emplace_back(cell.host, cell.particles, slab_.surround, *cell.filling().strip,
                        slab_.beta, fidelity.order);
}

ComplexMatrix SlabSampler::values(int stream, long first, long count) const {
  std::vector<Drawer> drawers;
  for (const Ensemble& cell : slab_.cells) drawers.emplace_back(cell, stream);
  SymmetricSystem<double> system;
  ComplexMatrix values(slab_values, count);
  for (long i = 0; i < count; ++i) {
    check_interrupt();
    const auto turn = (first + i) % cells_.size();
    const CellResponse response = cells_[turn].solve(drawers[turn](first + i), tolerance_, system);
    values.col(i) << response.reflection, response.transmission,
        Complex{response.reflected_aside, response.transmitted_aside};
  }
  return values;
}

Moments SlabSampler::sample(long first, long count) const {
  const ComplexMatrix samples = values(0, first, count);
  Moments moments = Moments::with_tails(slab_values);
  for (long i = 0; i < count; ++i) moments.add(samples.col(i).data());
  return moments;
}

Run plan_run(const SlabEnsemble& slab, const Goal& goal) {
  const Ensemble& ensemble = slab.cells.back();
  const double accuracy = goal.is_plain() ? 0.1 / std::sqrt(double(goal.samples))
                                          : std::max(0.1 * goal.rtol, goal.atol);
  const double tolerance = goal.is_plain()
                               ? cluster_tolerance
                               : std::max(slab_tolerance_share * accuracy, cluster_tolerance);
  int order = goal.order.value_or(
      isolated_order(ensemble.particles, ensemble.host, std::min(accuracy, loosest_slab_error)));
  Run run;
  const int samples = int(telling_samples(ensemble, {}, 3, 16)),
            last = std::min(order + most_raised_slab_orders, largest_order - 2);
  const auto pilot = [&](int at) {
    return SlabSampler(slab, slab_level(slab, at, tolerance)).values(slab_pilot_stream, 0, samples);
  };
  for (ComplexMatrix lower = goal.order ? ComplexMatrix() : pilot(order); !goal.order; order += 2) {
    // Errors that fall as order⁻³ leave 1 + order/6 times the change over two more orders.
    const ComplexMatrix upper = pilot(order + 2);
    const Moments whole = moments_of(upper), change = moments_of(upper - lower);
    bool is_settled = true;
    run.truncation.clear();
    for (int i = 0; i < slab_values; ++i) {
      const double spread = std::sqrt(whole.variance(i)),
                   size = std::abs(whole.mean[i]) + spread / std::sqrt(samples);
      const double error =
          goal.is_plain() ? std::min(spread / std::sqrt(double(goal.samples)), loosest_slab_error)
                          : std::min(goal.tolerance(size), spread / std::sqrt(first_slab_samples));
      run.truncation.push_back(
          (1 + order / 6.0) * (std::abs(change.mean[i]) + std::sqrt(change.variance(i) / samples)));
      is_settled &= run.truncation[i] <= std::max(slab_truncation_share * error, 10 * tolerance) ||
                    i == slab_values - 1;
    }
    if (is_settled || order >= last) break;
    lower = upper;
  }
  run.levels = {slab_level(slab, order, tolerance)};
  run.levels[0].target =
      goal.is_plain() ? goal.samples
                      : telling_samples(ensemble, {}, first_slab_samples, first_slab_samples);
  return run;
}

}  // namespace meanwave
