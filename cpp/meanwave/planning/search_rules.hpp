// The numbers that steer the planner: how large its pilot is, and which fidelities it tries.
//
// Where high orders are cheap to try, a large pilot starts above the order that a lone particle
// needs, with a loose solver whose error it measures too. Elsewhere each trial costs a full solve,
// so a small pilot starts at that order, and tries few others.
#pragma once

#include "meanwave/planning/planner.hpp"

namespace meanwave {

/// A plain run's order is set for a standard error of at most this share of its values.
inline constexpr double loosest_plain_error = 0.01;

struct SearchRules {
  int pilot_samples;
  /// Whether a loose tolerance is planned as the smaller error that a run's first round leaves.
  bool tightens_loose_goals = false;

  // For the top level.
  int first_order, last_order;  ///< beyond the last, a sample takes seconds
  bool has_contacts = false;
  /// Whether the search goes straight to the order that seems needed. Otherwise it steps by two.
  bool jumps = false;
  double tolerance;             ///< of the hierarchical solver
  double dense_preference = 1;  ///< see SystemSize::faster
  double resolution;            ///< the smallest error that counts, as a share of a value's scale
  /// A value's order is set for a standard error of at least this share of its tolerance.
  double least_tolerance_share;

  // For the coarse levels.
  int most_coarse_levels;  ///< a small pilot cannot tell apart the variances of many
  int lowest_coarse_order = 0, highest_coarse_order = 3;
  double coarse_tolerance = 0;  ///< that a coarse order may be solved to, if that is quicker
  /// These two apply if the top's factors cannot hold a lower order. The top order is then tried at
  /// each loose tolerance, and a candidate must cost under this share of the top.
  RealVector loose_tolerances = {};
  double coarse_cost_share = 1;
  /// For a small dense system, the tolerances of coarse levels in which only close pairs keep the
  /// top order. They only span the useful range: the pilot chooses among them.
  RealVector trimming_tolerances = {};
  int fewest_differences;  ///< samples of a level that corrects another

  /// The standard error to plan for, if `allowed` would do and one sample has this spread.
  double planned_error(double allowed, double spread) const {
    return tightens_loose_goals ? std::min(allowed, spread / std::sqrt(base_samples)) : allowed;
  }
};

SearchRules search_rules(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
                         bool has_contacts);

}  // namespace meanwave
