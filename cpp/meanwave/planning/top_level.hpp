// The fidelity of a run's top level: the lowest whose truncation error
// (solvers/truncation_error.hpp) is under a fifth of the standard error that each value will end
// with. Such a bias lowers a 95 % interval's coverage by 0.5 %.
#pragma once

#include "meanwave/planning/pilot.hpp"
#include "meanwave/planning/search_rules.hpp"

namespace meanwave {

struct TopLevel {
  SearchRules rules;
  Pilot pilot;
  Fidelity fidelity = {};
  RealVector truncation =
      {};  ///< a cautious estimate for each judged value, if the order was chosen
};

/// The result has contacts if `least` has, and no lower an order.
TopLevel choose_top(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
                    int threads, const Fidelity& least = {0});

}  // namespace meanwave
