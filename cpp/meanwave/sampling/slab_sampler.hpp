// Monte Carlo for a slab: a Run of one level over periodic cells. Its three "modes" are R, T, and
// the power of the other reflected waves plus i times that of the other transmitted ones.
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

class SlabSampler {
 public:
  /// Throws TooLargeError if a solve would not fit. Threads may share it.
  SlabSampler(SlabEnsemble slab, const Fidelity& fidelity);

  /// A column for each of the samples first … first + count − 1 of a stream.
  ComplexMatrix values(int stream, long first, long count) const;
  Moments sample(long first, long count) const;

 private:
  SlabEnsemble slab_;
  double tolerance_;
  std::vector<PeriodicCell> cells_;
};

void require_room(const SlabEnsemble& slab, const Fidelity& fidelity);
/// Chooses the order and the solver.
Run plan_run(const SlabEnsemble& slab, const Goal& goal);

}  // namespace meanwave
