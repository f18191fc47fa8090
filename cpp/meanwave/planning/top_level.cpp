#include "meanwave/planning/top_level.hpp"

#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

/// A bias of this share of the standard error lowers a 95 % interval's coverage by 0.5 %.
constexpr double truncation_share = 0.2;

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
  TopChooser(const PlannedQuantity::Traits& traits, const Goal& goal, TopLevel& top,
             int least_order)
      : traits_(traits),
        goal_(goal),
        rules_(top.rules),
        pilot_(top.pilot),
        least_order_(least_order) {}

  struct Trial {
    Fidelity fidelity;
    Errors errors, budget;
  };

  Trial choose() {
    if (goal_.order) return {fidelity_at(*goal_.order), {}, {}};
    std::optional<Fidelity> previous;
    for (int order = std::max(rules_.first_order, least_order_);;) {
      const Fidelity top = fidelity_at(order);
      const Trial trial = !traits_.starts_high       ? against_finer(top)
                          : top.holds_lower_orders() ? lowered(top)
                                                     : against_coarser(top, previous);
      const double excess = excess_of(trial.errors, trial.budget);
      if (excess == 0 || order >= rules_.last_order) return trial;
      previous = top;
      const double growth = std::min(1.1 * std::pow(excess, 1 / usual_error_power), 3.0);
      order = rules_.jumps ? std::min(int(order * growth) + 1, rules_.last_order) : order + 2;
    }
  }

 private:
  /// The faster solver at this order. With contacts, no particle drops an order.
  Fidelity fidelity_at(int order, double tolerance) const {
    Fidelity fidelity = pilot_.size({order, false, tolerance, rules_.has_contacts})
                            .faster(order, tolerance, Solver::automatic, rules_.dense_preference);
    fidelity.has_contacts = rules_.has_contacts;
    return fidelity;
  }
  /// After a jump to a high order, the solver's tolerance falls with the truncation error.
  Fidelity fidelity_at(int order) const {
    const double gain = rules_.jumps ? order_gain(10, std::max(order, 10)) : 1;
    return fidelity_at(order, rules_.tolerance / gain);
  }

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
    double count = goal_.is_plain() ? double(goal_.samples) : 1, largest = 0;
    for (int i = 0; i < traits_.judged; ++i) {
      if (!goal_.is_plain() && tolerances[i] > 0)
        count = std::max(count, square(std::sqrt(moments.variance(i)) / tolerances[i]));
      largest = std::max(largest, std::abs(moments.mean[i]));
    }
    Errors budget(traits_.judged);
    for (int i = 0; i < traits_.judged; ++i) {
      using Scale = PlannedQuantity::Scale;
      const double spread = std::sqrt(moments.variance(i)), expected = spread / std::sqrt(count);
      const double scale = traits_.scale == Scale::own   ? std::abs(moments.mean[i]) + spread
                           : traits_.scale == Scale::one ? 1
                                                         : largest;
      const double allowed = std::max(expected, rules_.least_tolerance_share * tolerances[i]);
      const double error = goal_.is_plain() ? std::min(expected, loosest_plain_error * scale)
                                            : rules_.planned_error(allowed, spread);
      budget[i] = std::max(truncation_share * error, rules_.resolution * scale);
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
    const int lower = rules_.jumps ? 2 * top.order / 3 : top.order - 2;
    double gain = order_gain(lower, top.order);
    Fidelity coarser = rules_.jumps ? Fidelity{lower, false, gain * top.tolerance}
                                    : fidelity_at(lower, gain * rules_.tolerance);
    if (rules_.jumps && previous && previous->tolerance > 2 * top.tolerance)
      coarser = *previous, gain = coarser.tolerance / top.tolerance;
    return {top, truncation_error(mean_bounds(values - judged(coarser)), gain), budget_for(values)};
  }

  /// Lowers the order while the budget holds. What lies beyond `top` follows from its last step.
  Trial lowered(const Fidelity& top) {
    const ComplexMatrix finest = judged(top);
    const Errors last_step = (finest - judged({top.order - 1})).rowwise().mean().cwiseAbs();
    const Errors beyond = truncation_error(last_step, short_step_gain(top.order, 1));
    Trial trial{top, beyond, budget_for(finest)};
    for (int order = top.order - 1; order >= least_order_; --order) {
      const Errors errors = mean_bounds(finest - judged({order})) + beyond;
      if (excess_of(errors, trial.budget) > 0) break;
      trial.fidelity = {order}, trial.errors = errors;
    }
    return trial;
  }

  PlannedQuantity::Traits traits_;
  const Goal& goal_;
  const SearchRules& rules_;
  Pilot& pilot_;
  int least_order_;
};

}  // namespace

TopLevel choose_top(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
                    int threads, const Fidelity& least) {
  const SearchRules rules = search_rules(quantity, strata, goal, least.has_contacts);
  const int first = goal.order.value_or(rules.first_order);
  const SystemSize size = quantity.size({first}, nullptr);
  size.require_room(size.faster(first, rules.tolerance));  // before anything is drawn

  TopLevel top{rules, Pilot(quantity, strata, rules.pilot_samples, threads)};
  const TopChooser::Trial trial = TopChooser(quantity.traits(), goal, top, least.order).choose();
  top.fidelity = trial.fidelity;
  top.truncation.assign(trial.errors.begin(), trial.errors.end());
  return top;
}

}  // namespace meanwave
