#include "meanwave/planning/search_rules.hpp"

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {
namespace {

/// The hierarchical solver's tolerance, as a share of the goal's accuracy. Unless the pilot
/// measures that solver's error, it must be negligible.
constexpr double measured_solver_share = 0.03, negligible_solver_share = 1e-3;

SearchRules rules_from_above(const Ensemble& ensemble, const Strata& strata, const Goal& goal,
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
  SearchRules rules{
      .pilot_samples = int(telling_samples(ensemble, strata, std::min(usual, 8), usual)),
      .first_order = first,
      .last_order = std::min(first + 24, largest_order),
      .tolerance = accuracy * (goal.order ? negligible_solver_share : measured_solver_share),
      .resolution = 10 * cluster_tolerance,
      .least_tolerance_share = 0.08,
      .most_coarse_levels = 4,
      .coarse_cost_share = 0.6,
      .fewest_differences = 6};
  if (has_contacts) {
    // The error changes its sign from each order to the next, so the search steps by two.
    rules.has_contacts = true;
    rules.first_order = std::max(first, least_sampled_contact_order), --rules.last_order;
    rules.lowest_coarse_order = 1, rules.coarse_tolerance = 0.01;
  } else {
    // The dense solver gives every lower order for free. The hierarchical one, at a loose
    // tolerance, gives most particles order 1 or 2, and close pairs more.
    rules.jumps = true, rules.dense_preference = 2.5;
    rules.highest_coarse_order = 12, rules.loose_tolerances = {0.05, 0.01};
    rules.trimming_tolerances = {0.03, 3e-3, 3e-4};
  }
  return rules;
}

SearchRules rules_from_below(const Ensemble& ensemble, const Strata& strata, const Goal& goal) {
  const double accuracy = goal.is_plain() ? 0.1 / std::sqrt(double(goal.samples))
                                          : std::max(0.1 * goal.rtol, goal.atol);
  const double tolerance =
      std::max(goal.is_plain() ? 0 : negligible_solver_share * accuracy, cluster_tolerance);
  const int first =
      isolated_order(ensemble.particles, ensemble.host, std::min(accuracy, loosest_plain_error));
  const Long samples = telling_samples(ensemble, strata, goal.is_plain() ? 3 : 6, 16);
  return {.pilot_samples = int(std::min(samples, goal.most_samples + (goal.order ? 0 : 2))),
          .tightens_loose_goals = true,
          .first_order = first,
          .last_order = std::min(first + 16, largest_order - 3),
          .tolerance = tolerance,
          .resolution = 10 * tolerance,
          .least_tolerance_share = 1,
          .most_coarse_levels = 1,
          .coarse_tolerance = tolerance,
          .fewest_differences = difference_samples};
}

}  // namespace

SearchRules search_rules(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
                         bool has_contacts) {
  return quantity.traits().starts_high
             ? rules_from_above(quantity.costliest(), strata, goal, has_contacts)
             : rules_from_below(quantity.costliest(), strata, goal);
}

}  // namespace meanwave
