// A slab's mean reflection and transmission, over configurations that repeat along y.
//
// A sample's values are R and T, in a solid the two converted waves, and last the diffuse reflected
// power plus i times the transmitted one. The scatter of the amplitudes is diffuse power too. It is
// taken about their means in the pilot, which the Run keeps as its `centres`, so that it is a plain
// mean and adds up over levels.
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
  struct Power {
    double mean, standard_error;
  };
  /// That reflected, and then that transmitted.
  std::array<Power, 2> diffuse_powers(const Run& run) const;
  /// The power that each sample lets through, if the run has kept its samples.
  RealVector total_transmissions(const Run& run) const;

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

}  // namespace meanwave
