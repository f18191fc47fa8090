// The fidelity of a run's top level: the lowest whose truncation error is well under the goal's
// statistical one. Nearly touching hard particles converge the slowest, as about order⁻³.
#pragma once

#include "meanwave/planning/pilot.hpp"

namespace meanwave {

struct TopChoice {
  Pilot pilot;
  Fidelity fidelity;
  RealVector truncation;  ///< a cautious estimate for each mode, if the order was chosen
};

/// Whether so many particles stand so close that solving their contacts apart is the quicker way.
bool suits_contacts(const Ensemble& ensemble, const Strata& strata, const Goal& goal);

/// The faster solver at this order, with contacts.
Fidelity with_contacts(const Pilot& pilot, int order, double tolerance);

TopChoice choose_top(const Ensemble& ensemble, const Strata& strata, const Goal& goal, int threads,
                     bool has_contacts = false);

}  // namespace meanwave
