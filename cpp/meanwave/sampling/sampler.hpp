#pragma once

#include "meanwave/sampling/control.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave {

/// Evaluates the levels of a run. Threads may share it.
class Sampler {
 public:
  Sampler(Ensemble ensemble, const Run& run);

  /// The moments of a level's samples first … first + count − 1.
  Moments sample(int level, long first, long count) const;

 private:
  Ensemble ensemble_;
  int modes_;
  std::vector<Level> levels_;
  Strata strata_;
  std::optional<Control> control_;
  std::optional<Scene<float>> single_;
  Scene<double> full_;
};

/// Throws TooLargeError unless `copies` solves of each level fit.
void require_room(const Ensemble& ensemble, const Run& run, int copies = 1);

/// Plans and runs one frequency. The result does not depend on `threads`.
Run monte_carlo(const Ensemble& ensemble, const Goal& goal, int threads);

}  // namespace meanwave
