// A cylinder's mean T-matrix in a solid host. The values are T_PP, T_PS and T_SS for each of the
// modes 0 … M. Each is averaged with its mirror image, and reciprocity then makes T_SP = −T_PS.
#pragma once

#include "meanwave/planning/piloted_quantity.hpp"

namespace meanwave {

class MeanSolidTMatrix final : public PilotedQuantity {
 public:
  MeanSolidTMatrix(Ensemble ensemble, int modes)
      : PilotedQuantity({.count = 3 * (modes + 1), .judged = 3 * (modes + 1)}),
        ensemble_(std::move(ensemble)),
        modes_(modes) {}

  std::vector<Ensemble> ensembles(const Level&) const override { return {ensemble_}; }
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  const Ensemble& costliest() const override { return ensemble_; }
  SystemSize size_at(int order) const override { return ensemble_.system_size({order}, modes_); }

  Ensemble ensemble_;
  int modes_;
};

}  // namespace meanwave
