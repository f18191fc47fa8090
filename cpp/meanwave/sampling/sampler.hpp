// The one loop that draws configurations, solves them and adds up what is measured.
//
// A batch depends only on the seed, its level and the index of its first sample. Batches are added
// in order, so a result is the same on any number of threads or machines, and after a restart.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

/// Samples the levels of one run. Threads may share it.
class Sampler {
 public:
  Sampler(const Quantity& quantity, const Run& run);

  /// A level's samples first … first + count − 1.
  Batch sample(int level, Long first, Long count) const;

 private:
  struct Stage {
    Fidelity fidelity;
    int stream;
    bool subtracts_lower, keeps_samples;
    Moments no_samples;
    std::vector<Ensemble> ensembles;
    std::vector<std::unique_ptr<Measurement>> measurements = {};  ///< one for each ensemble
  };
  class Workspace;

  Strata strata_;
  ControlVariate control_;
  std::vector<Stage> stages_;  ///< one for each level
};

/// Plans a run and samples it to its goal. The result does not depend on `threads`.
Run sample_to_goal(Quantity& quantity, const Goal& goal, int threads);

/// Samples a cylinder's mean T₀ … T_M. In a solid host, each mode has T_PP, T_PS and T_SS in turn.
/// It is defined in quantities/mean_t_matrix.cpp.
Run monte_carlo(const Ensemble& ensemble, const Goal& goal, int threads);

}  // namespace meanwave
