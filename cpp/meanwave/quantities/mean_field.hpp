// The total field minus the incident one, at points in and around a cylinder.
#pragma once

#include "meanwave/quantities/cylinder_quantity.hpp"

namespace meanwave {

class MeanField final : public CylinderQuantity {
 public:
  MeanField(Ensemble ensemble, Source source, std::vector<Point> points)
      : CylinderQuantity(std::move(ensemble)),
        source_(std::move(source)),
        points_(std::move(points)) {}

  Run plan(const Goal& goal, int threads) const override;
  void require_room(const Run& run) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  Source source_;
  std::vector<Point> points_;
};

}  // namespace meanwave
