#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

/// A quantity whose samples are all drawn from one cylinder. In plain sampling, sample i is the
/// same configuration for each of them.
class CylinderQuantity : public Quantity {
 public:
  explicit CylinderQuantity(Ensemble ensemble) : ensemble_(std::move(ensemble)) {}

  std::vector<Ensemble> ensembles(const Level&) const override { return {ensemble_}; }

 protected:
  Ensemble ensemble_;
};

}  // namespace meanwave
