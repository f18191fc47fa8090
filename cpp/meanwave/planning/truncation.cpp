#include "meanwave/planning/truncation.hpp"

#include "meanwave/equations/contact_pair.hpp"

namespace meanwave {
namespace {

/// A bias of this share of the standard error lowers a 95 % interval's coverage by 0.5 %.
constexpr double truncation_share = 0.2;
/// Errors that set the order: a plain run's at most, and an easy mode's at least, of its tolerance.
constexpr double loosest_plain_error = 0.01, least_tolerance_share = 0.08;
/// The order stops growing here, where a sample takes seconds.
constexpr int most_raised_orders = 24;
/// Shares of the goal's accuracy for the hierarchical solver's tolerance. With the order given,
/// nothing measures its error, so it must be negligible.
constexpr double first_tolerance_share = 0.03, given_order_share = 1e-3;
/// The dense solver gives every lower order for free, which is worth this factor.
constexpr double dense_preference = 2.5;

/// Contacts pay from so many particles and this covered fraction, if few kinds share their table.
constexpr double least_contact_count = 60, least_contact_fraction = 0.2;
constexpr int most_contact_kinds = 4, least_contact_order = 4, contact_pilot_samples = 16;

RealVector truncation_budget(const Goal& goal, const Moments& top) {
  // The hardest mode sets the number of samples, so the others end well below their tolerance.
  RealVector tolerances;
  double hardest = 0;
  for (int mode = 0; mode <= goal.modes; ++mode) {
    const double spread = std::sqrt(top.variance(mode));
    tolerances.push_back(
        goal.tolerance(std::abs(top.mean[mode]) + spread / std::sqrt(double(top.count))));
    if (tolerances[mode] > 0) hardest = std::max(hardest, spread / tolerances[mode]);
  }
  RealVector budget;
  for (int mode = 0; mode <= goal.modes; ++mode) {
    const double size = std::abs(top.mean[mode]), spread = std::sqrt(top.variance(mode));
    const double error = goal.is_plain() ? std::min(spread / std::sqrt(double(goal.samples)),
                                                    loosest_plain_error * (size + spread))
                                         : std::max(spread / std::max(hardest, 1.0),
                                                    least_tolerance_share * tolerances[mode]);
    budget.push_back(std::max(truncation_share * error, 1e-9 * size));
  }
  return budget;
}

/// The size of the mean of each row, plus its standard error.
RealVector mean_bounds(const ComplexMatrix& samples) {
  const Moments moments = moments_of(samples);
  RealVector bounds;
  for (int mode = 0; mode < length(moments.mean); ++mode) {
    bounds.push_back(std::abs(moments.mean[mode]) +
                     std::sqrt(moments.variance(mode) / double(moments.count)));
  }
  return bounds;
}

/// Lowers the order while the budget holds. What lies beyond it is a tail of its last step.
void settle_order(TopChoice& choice, const RealVector& budget) {
  const int top = choice.fidelity.order;
  const ComplexMatrix& finest = choice.pilot.at({top});
  const Eigen::VectorXd tail =
      top / 3.0 * (finest - choice.pilot.at({top - 1})).rowwise().mean().cwiseAbs();
  const auto errors_at = [&](int order) {
    RealVector errors = mean_bounds(finest - choice.pilot.at({order}));
    for (int mode = 0; mode < length(errors); ++mode) errors[mode] += tail[mode];
    return errors;
  };
  int& order = choice.fidelity.order;
  while (order > 0 && std::ranges::equal(errors_at(order - 1), budget, std::less_equal{})) --order;
  choice.truncation = errors_at(order);
}

/// The error is what was gained over a coarser solve, over that gain's ratio less one.
void compare_with_coarser(TopChoice& choice, const Fidelity& coarser) {
  const Fidelity& top = choice.fidelity;
  const double gain = std::min(std::pow(double(top.order) / std::max(coarser.order, 1), 3),
                               coarser.tolerance / top.tolerance);
  choice.truncation = mean_bounds(choice.pilot.at(top) - choice.pilot.at(coarser));
  for (double& error : choice.truncation) error /= std::max(gain - 1, 0.1);
}

/// The largest truncation error over its budget, or 0 if none exceeds it.
double excess_of(const TopChoice& choice, const RealVector& budget) {
  double excess = 0;
  for (int mode = 0; mode < length(budget); ++mode) {
    if (choice.truncation[mode] > budget[mode])
      excess = std::max(excess, choice.truncation[mode] / budget[mode]);
  }
  return excess;
}

/// With contacts the error changes its sign from each order to the next, so two are stepped.
void raise_with_contacts(TopChoice& choice, const Goal& goal, int first, int last,
                         double tolerance) {
  for (int top = first;; top += 2) {
    choice.fidelity = with_contacts(choice.pilot, top, tolerance);
    const ComplexMatrix& values = choice.pilot.at(choice.fidelity);
    const double gain = std::pow(top / (top - 2.0), 3);
    const Fidelity coarser = with_contacts(choice.pilot, top - 2, gain * tolerance);
    choice.truncation = mean_bounds(values - choice.pilot.at(coarser));
    for (double& error : choice.truncation) error /= gain - 1;
    if (top + 2 > last || excess_of(choice, truncation_budget(goal, moments_of(values))) == 0)
      return;
  }
}

}  // namespace

bool suits_contacts(const Ensemble& ensemble, const Strata& strata, const Goal& goal) {
  const Filling& filling = ensemble.filling();
  if (goal.order || goal.is_plain() || !ensemble.nests_orders() || !strata.species.empty() ||
      filling.species() > most_contact_kinds || filling.mean_count() < least_contact_count)
    return false;
  const int order = finest_contact_order(least_contact_order, 0);
  const Scene scene(ensemble.host, ensemble.particles, order,
                    {.largest = filling.radius, .count = 0});
  double covered = 0;
  for (int s = 0; s < filling.species(); ++s) {
    for (int n = 1; n <= order; ++n) {
      if (scene.kernel->is_resonant(s, n) || scene.responses[s].strongest(n).is_zero())
        return false;
    }
    covered += filling.densities[s] * pi * square(filling.radii[s]);
  }
  return covered >= least_contact_fraction;
}

Fidelity with_contacts(const Pilot& pilot, int order, double tolerance) {
  Fidelity fidelity = pilot.size({order}).faster(order, tolerance);
  fidelity.has_contacts = true;
  return fidelity;
}

TopChoice choose_top(const Ensemble& ensemble, const Strata& strata, const Goal& goal, int threads,
                     bool has_contacts) {
  // A plain run spends a sixteenth of its samples on the pilot.
  const int usual = goal.is_plain() ? int(std::clamp(goal.samples / 16, Long{3}, Long{32}))
                    : has_contacts  ? contact_pilot_samples
                                    : 32;
  const int samples = int(telling_samples(ensemble, strata, std::min(usual, 8), usual));
  // Only a first guess: one sample's spread is about 0.3 of the mean, which is at most 1.
  const double accuracy = std::clamp(
      goal.is_plain() ? 0.3 / std::sqrt(double(goal.samples)) : std::max(goal.rtol, goal.atol),
      1e-6, 0.01);
  const int first = goal.order.value_or(std::min(
      isolated_order(ensemble.particles, ensemble.host, 0.1 * accuracy) + 2, largest_order));
  const double first_tolerance =
      accuracy * (goal.order ? given_order_share : first_tolerance_share);
  ensemble.require_room({first, false, first_tolerance}, goal.modes);  // before anything is drawn

  TopChoice choice{Pilot(ensemble, strata, goal.modes, samples, threads), {}, {}};
  const int last = std::min(first + most_raised_orders, largest_order);
  if (has_contacts) {
    raise_with_contacts(choice, goal, std::max(first, least_contact_order), last, first_tolerance);
    return choice;
  }
  std::optional<Fidelity> previous;
  for (int top = first;;) {
    // The tolerance falls with the truncation error, once that is small enough to matter.
    const Fidelity adaptive{top, false,
                            first_tolerance * std::min(std::pow(10.0 / std::max(top, 1), 3), 1.0)};
    choice.fidelity = choice.pilot.size(adaptive).faster(top, adaptive.tolerance, Solver::automatic,
                                                         dense_preference);
    const Moments moments = moments_of(choice.pilot.at(choice.fidelity));
    if (goal.order) return choice;

    const RealVector budget = truncation_budget(goal, moments);
    if (choice.fidelity.holds({0})) {
      settle_order(choice, budget);
    } else {
      const int lower = 2 * top / 3;
      const Fidelity coarser{lower, false, adaptive.tolerance * std::pow(double(top) / lower, 3)};
      const bool serves = previous && previous->tolerance > 2 * adaptive.tolerance;
      compare_with_coarser(choice, serves ? *previous : coarser);
      previous = adaptive;
    }
    const double excess = excess_of(choice, budget);
    if (excess == 0 || top == last) return choice;
    top = std::min(int(top * std::min(1.1 * std::cbrt(excess), 3.0)) + 1, last);
  }
}

}  // namespace meanwave
