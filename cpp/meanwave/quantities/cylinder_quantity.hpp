// What the quantities of one cylinder share. In plain sampling, sample i is the same configuration
// for each of them.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

class CylinderQuantity : public Quantity {
 public:
  explicit CylinderQuantity(Ensemble ensemble) : ensemble_(std::move(ensemble)) {}

  std::vector<Ensemble> ensembles(const Level&) const override { return {ensemble_}; }

 protected:
  Ensemble ensemble_;
};

/// The goal's order, or else one at which the first modes of the mean T-matrix have converged well
/// within the standard error of the goal's samples. It is defined in mean_t_matrix.cpp.
int plain_order(const Ensemble& ensemble, const Goal& goal, int threads);

}  // namespace meanwave
