#include "meanwave/planning/top_level.hpp"

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

constexpr double truncation_share = 0.2;
/// The standard error that sets the order is at most this share of a plain run's value, and at
/// least this share of a tolerance.
constexpr double loosest_plain_error = 0.01, least_tolerance_share = 0.08;
/// The hierarchical solver's tolerance, as a share of the goal's accuracy. Unless the pilot
/// measures that solver's error, it must be negligible.
constexpr double measured_solver_share = 0.03, negligible_solver_share = 1e-3;

/// Where the search for the order starts and ends, and how closely it looks.
struct OrderSearch {
  int pilot_samples;
  int first, last;          ///< beyond the last order, a sample takes seconds
  double tolerance;         ///< of the hierarchical solver
  double dense_preference;  ///< see SystemSize::faster
  double resolution;        ///< the smallest error that counts, as a share of the value's scale
  /// Errors are budgeted for at least so many samples. With 1, a loose tolerance is taken as it is.
  int fewest_samples;
};

OrderSearch search_from_above(const Ensemble& ensemble, const Strata& strata, const Goal& goal,
                              bool has_contacts) {
  // A plain run spends a sixteenth of its samples on the pilot.
  const int usual = goal.is_plain() ? int(std::clamp(goal.samples / 16, Long{3}, Long{32}))
                    : has_contacts  ? 16
                                    : 32;
  // Only a first guess: one sample's spread is about 0.3 of the mean, which is at most 1.
  const double accuracy = std::clamp(
      goal.is_plain() ? 0.3 / std::sqrt(double(goal.samples)) : std::max(goal.rtol, goal.atol),
      1e-6, 0.01);
  const int first = std::min(isolated_order(ensemble.particles, ensemble.host, 0.1 * accuracy) + 2,
                             largest_order);
  return {.pilot_samples = int(telling_samples(ensemble, strata, std::min(usual, 8), usual)),
          .first = has_contacts ? std::max(first, least_sampled_contact_order) : first,
          .last = std::min(first + 24, largest_order),
          .tolerance = accuracy * (goal.order ? negligible_solver_share : measured_solver_share),
          .dense_preference = has_contacts ? 1 : 2.5,  // lower orders then come free
          .resolution = 10 * cluster_tolerance,
          .fewest_samples = 1};
}

OrderSearch search_from_below(const Ensemble& ensemble, const Strata& strata, const Goal& goal) {
  const double accuracy = goal.is_plain() ? 0.1 / std::sqrt(double(goal.samples))
                                          : std::max(0.1 * goal.rtol, goal.atol);
  const double tolerance =
      std::max(goal.is_plain() ? 0 : negligible_solver_share * accuracy, cluster_tolerance);
  const int first =
      isolated_order(ensemble.particles, ensemble.host, std::min(accuracy, loosest_plain_error));
  const Long samples = telling_samples(ensemble, strata, goal.is_plain() ? 3 : 6, 16);
  return {.pilot_samples = int(std::min(samples, goal.most_samples + (goal.order ? 0 : 2))),
          .first = first,
          .last = std::min(first + 16, largest_order - 3),
          .tolerance = tolerance,
          .dense_preference = 1,
          .resolution = 10 * tolerance,
          .fewest_samples = base_samples};
}

using Errors = Eigen::VectorXd;

/// The size of the mean of each row, plus its standard error.
Errors mean_bounds(const ComplexMatrix& samples) {
  const Moments moments = moments_of(samples);
  Errors bounds(samples.rows());
  for (int i = 0; i < bounds.size(); ++i)
    bounds[i] = std::abs(moments.mean[i]) + std::sqrt(moments.variance(i) / double(moments.count));
  return bounds;
}

/// Tries one order after another, until the truncation error of each judged value is in its budget.
class TopChooser {
 public:
  TopChooser(const PlannedQuantity::Traits& traits, const Goal& goal, const OrderSearch& search,
             const Fidelity& least, Pilot& pilot)
      : traits_(traits), goal_(goal), search_(search), least_(least), pilot_(pilot) {}

  struct Trial {
    Fidelity fidelity;
    Errors errors, budget;
  };

  /// The faster solver at this order.
  Fidelity fidelity_at(int order, double tolerance) const {
    Fidelity fidelity = pilot_.size({order, false, least_.has_contacts ? 0 : tolerance})
                            .faster(order, tolerance, Solver::automatic, search_.dense_preference);
    fidelity.has_contacts = least_.has_contacts;
    return fidelity;
  }
  /// Where the pilot measures the solver's error too, the tolerance falls with the truncation
  /// error, once that is small enough to matter.
  Fidelity fidelity_at(int order) const {
    return fidelity_at(order, search_.tolerance / (jumps() ? order_gain(10, std::max(order, 10)) : 1));
  }

  Trial choose() {
    std::optional<Fidelity> previous;
    for (int order = std::max(search_.first, least_.order);;) {
      const Fidelity top = fidelity_at(order);
      const Trial trial = !traits_.starts_high ? against_finer(top)
                          : top.holds({0})     ? lowered(top)
                                               : against_coarser(top, previous);
      const double excess = excess_of(trial.errors, trial.budget);
      if (excess == 0 || order + (least_.has_contacts ? 1 : 0) >= search_.last) return trial;
      previous = top;
      const double growth = std::min(1.1 * std::pow(excess, 1 / usual_error_power), 3.0);
      order = jumps() ? std::min(int(order * growth) + 1, search_.last) : order + 2;
    }
  }

 private:
  /// Whether the search goes straight to the order that seems needed. Otherwise it steps by two:
  /// with contacts, the error changes its sign from each order to the next.
  bool jumps() const { return traits_.starts_high && !least_.has_contacts; }

  /// The largest error over its budget, or 0 if none exceeds it.
  static double excess_of(const Errors& errors, const Errors& budget) {
    return (errors.array() > budget.array()).select(errors.cwiseQuotient(budget), 0).maxCoeff();
  }

  ComplexMatrix judged(const Fidelity& fidelity) {
    return pilot_.at(fidelity).topRows(traits_.judged);
  }

  Errors budget_for(const ComplexMatrix& samples) const {
    const Moments moments = moments_of(samples);
    const Errors bounds = mean_bounds(samples);
    const RealVector tolerances = goal_.tolerances({bounds.begin(), bounds.end()});
    // The hardest value sets the number of samples, so the others end well below their tolerance.
    double count = double(goal_.is_plain() ? goal_.samples : search_.fewest_samples), largest = 0;
    for (int i = 0; i < traits_.judged; ++i) {
      if (!goal_.is_plain() && tolerances[i] > 0)
        count = std::max(count, square(std::sqrt(moments.variance(i)) / tolerances[i]));
      largest = std::max(largest, std::abs(moments.mean[i]));
    }
    Errors budget(traits_.judged);
    for (int i = 0; i < traits_.judged; ++i) {
      using enum PlannedQuantity::Scale;
      const double spread = std::sqrt(moments.variance(i)), expected = spread / std::sqrt(count);
      const double scale = traits_.scale == own   ? std::abs(moments.mean[i]) + spread
                           : traits_.scale == one ? 1
                                                  : largest;
      const double error = goal_.is_plain()
                               ? std::min(expected, loosest_plain_error * scale)
                               : std::max(expected, least_tolerance_share * tolerances[i]);
      budget[i] = std::max(truncation_share * error, search_.resolution * scale);
    }
    return budget;
  }

  Trial against_finer(const Fidelity& top) {
    const ComplexMatrix finer = judged(fidelity_at(top.order + 2));
    const Errors change = mean_bounds(finer - judged(top));
    return {top, change + truncation_error(change, short_step_gain(top.order, 2)),
            budget_for(finer)};
  }

  /// The coarser solve has a lower order, and a solver that is looser by the same gain. The
  /// previous trial serves if it was loose enough.
  Trial against_coarser(const Fidelity& top, const std::optional<Fidelity>& previous) {
    const ComplexMatrix values = judged(top);
    const int lower = jumps() ? 2 * top.order / 3 : top.order - 2;
    double gain = order_gain(lower, top.order);
    Fidelity coarser = jumps() ? Fidelity{lower, false, gain * top.tolerance}
                               : fidelity_at(lower, gain * search_.tolerance);
    if (jumps() && previous && previous->tolerance > 2 * top.tolerance)
      coarser = *previous, gain = coarser.tolerance / top.tolerance;
    return {top, truncation_error(mean_bounds(values - judged(coarser)), gain), budget_for(values)};
  }

  /// Lowers the order while the budget holds. What lies beyond `top` follows from its last step.
  Trial lowered(const Fidelity& top) {
    const ComplexMatrix finest = judged(top);
    const Errors last_step = (finest - judged({top.order - 1})).rowwise().mean().cwiseAbs();
    const Errors beyond = truncation_error(last_step, short_step_gain(top.order, 1));
    Trial trial{top, beyond, budget_for(finest)};
    for (int order = top.order - 1; order >= least_.order; --order) {
      const Errors errors = mean_bounds(finest - judged({order})) + beyond;
      if (excess_of(errors, trial.budget) > 0) break;
      trial.fidelity = {order}, trial.errors = errors;
    }
    return trial;
  }

  PlannedQuantity::Traits traits_;
  const Goal& goal_;
  OrderSearch search_;
  Fidelity least_;
  Pilot& pilot_;
};

}  // namespace

TopLevel choose_top(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
                    int threads, const Fidelity& least) {
  const PlannedQuantity::Traits traits = quantity.traits();
  const OrderSearch search =
      traits.starts_high ? search_from_above(quantity.costliest(), strata, goal, least.has_contacts)
                         : search_from_below(quantity.costliest(), strata, goal);
  const int first = goal.order.value_or(search.first);
  const SystemSize size = quantity.size({first}, nullptr);
  size.require_room(size.faster(first, search.tolerance));  // before anything is drawn

  TopLevel top{Pilot(quantity, strata, search.pilot_samples, threads), {}, {}};
  TopChooser chooser(traits, goal, search, least, top.pilot);
  if (goal.order) {
    top.fidelity = chooser.fidelity_at(*goal.order);
  } else {
    const TopChooser::Trial trial = chooser.choose();
    top.fidelity = trial.fidelity, top.truncation.assign(trial.errors.begin(), trial.errors.end());
  }
  return top;
}

}  // namespace meanwave
