// A slab's mean reflection and transmission, over configurations that repeat along y.
//
// A sample's three values are R, T, and the diffuse reflected power plus i times the transmitted
// one. The scatter of R and T is diffuse power too. It is taken about their means in the pilot,
// which the Run keeps as its `centres`, so that it is a plain mean and adds up over levels.
#pragma once

#include "meanwave/planning/planner.hpp"
#include "meanwave/slab/periods.hpp"

namespace meanwave {

class SlabMean final : public PlannedQuantity {
 public:
  /// Each sample draws one of the periods. `longest` fills a strip of the longest.
  SlabMean(const LitPlate& plate, Ensemble longest, const Periods& periods);
  /// Samples take the cells in turn. Each fills a strip, and the last has the longest period.
  SlabMean(const LitPlate& plate, std::vector<Ensemble> cells);

  /// The likely bias of R and T that the periods leave.
  double period_bias() const;

  std::vector<Ensemble> ensembles(const Level&) const override { return cells_; }
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

  Traits traits() const override;
  const Ensemble& costliest() const override { return cells_.back(); }
  SystemSize size(const Fidelity& fidelity, const Configuration* example) const override;

 private:
  LitPlate plate_;
  std::vector<Ensemble> cells_;
  RealVector periods_;  ///< with equal weights
};

/// What a run says of the reflected or the transmitted wave.
struct SlabEstimate {
  Complex mean;
  double error, real_error;  ///< the standard errors of the mean, and of its real part
  double diffuse, diffuse_error;
};
/// For the reflected wave, and then the transmitted one.
std::array<SlabEstimate, 2> slab_estimates(const Run& run);

}  // namespace meanwave
