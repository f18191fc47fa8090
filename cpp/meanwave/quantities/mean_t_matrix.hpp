// A cylinder's mean T₀ … T_M. The folder planning/ chooses its levels and its control variate.
#pragma once

#include "meanwave/quantities/cylinder_quantity.hpp"

namespace meanwave {

class MeanTMatrix final : public CylinderQuantity {
 public:
  using CylinderQuantity::CylinderQuantity;

  Run plan(const Goal& goal, int threads) const override;
  Run tighten(Run run, const Goal& goal, int threads) const override;
  void require_room(const Run& run) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;
  ControlVariate control(const Run& run) const override;
};

}  // namespace meanwave
