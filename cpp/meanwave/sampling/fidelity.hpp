// How closely a sample is solved, and what that costs.
#pragma once

#include "meanwave/cluster/solver.hpp"
#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave {

/// The order that the caller gave, to about nine digits, by the faster solver.
Fidelity exact_fidelity(const Ensemble& ensemble, int order, int modes);

/// A hierarchical one's unknowns are counted on `example`, since they depend on the neighbours.
SystemSize system_size(const Ensemble& ensemble, const Fidelity& fidelity, int modes,
                       const Configuration* example = nullptr);
/// Modelled seconds a solve.
double solve_cost(const SystemSize& size, const Fidelity& fidelity);
/// Throws TooLargeError unless `copies` such solves fit.
void require_room(const Ensemble& ensemble, const Fidelity& fidelity, int modes, int copies = 1);

Request request_for(const Fidelity& fidelity, int modes);
/// Whether one factorisation gives both.
inline bool shares_factors(const Ensemble& ensemble, const Fidelity& upper, const Fidelity& lower) {
  return upper.holds(lower) && ensemble.nests_orders();
}

}  // namespace meanwave
