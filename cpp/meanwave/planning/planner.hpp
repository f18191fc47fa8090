// Plans the mean T-matrix of a cylinder: chooses the levels of its run and fits its control
// variate, from a pilot and a model of the cost.
#pragma once

#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave {

Run plan_run(const Ensemble& ensemble, const Goal& goal, int threads = 1);

/// The goal's order, or else one at which the first modes have converged well within the standard
/// error of the goal's samples.
int plain_order(const Ensemble& ensemble, const Goal& goal, int threads);

/// Prepares a run for a tighter goal. If that needs a higher fidelity, a level is added on top, and
/// every sample so far is kept.
Run tighten_run(const Ensemble& ensemble, Run run, const Goal& goal, int threads = 1);

}  // namespace meanwave
