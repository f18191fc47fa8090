// The whole T-matrix of every configuration. With W wave types and S = 2·modes + 1, the values of
// one sample are:
//
//   W²S²  the T-matrix, as [scattered wave][scattered mode][incident wave][incident mode]
//   W²S   the naive estimator, as [scattered wave][incident wave][mode]: the potential scattered
//         from V_N at the point (R, 0), over H_N(kR)
//   1     the number of particles
#pragma once

#include "meanwave/quantities/cylinder_quantity.hpp"

namespace meanwave {

class SingleSamples final : public CylinderQuantity {
 public:
  SingleSamples(Ensemble ensemble, int modes)
      : CylinderQuantity(std::move(ensemble)), modes_(modes) {}

  Run plan(const Goal& goal, int threads) const override;
  void require_room(const Run& run) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  void require_room_to_keep(Long samples) const;

  int modes_;
};

}  // namespace meanwave
