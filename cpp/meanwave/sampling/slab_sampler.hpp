// Monte Carlo for a slab: a Run over periodic cells, with a level of low order if that pays.
//
// Its three "modes" are R, T, and the diffuse reflected power plus i times the transmitted one. The
// scatter of R and T is diffuse power too. It is taken about their means in the pilot, which stand
// in the Run's `control_mix`, so that it is a plain mean, and adds over levels.
#pragma once

#include "meanwave/sampling/fidelity.hpp"
#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave {

struct SlabEnsemble {
  std::vector<Ensemble>
      cells;  ///< that samples take in turn; each fills a strip, the last the longest
  std::optional<Fluid> surround;
  double beta;
};

/// Threads may share it.
class SlabSampler {
 public:
  SlabSampler(SlabEnsemble slab, const Run& run);

  /// The moments of a level's samples first … first + count − 1.
  Moments sample(int level, long first, long count) const;

 private:
  SlabEnsemble slab_;
  Run run_;
  std::vector<std::vector<PeriodicCell>> cells_;  ///< for each level
};

/// Throws TooLargeError unless a solve of each level fits.
void require_room(const SlabEnsemble& slab, const Run& run);
/// Chooses the order, the solver and the levels.
Run plan_run(const SlabEnsemble& slab, const Goal& goal);

}  // namespace meanwave
