// The total field minus the incident one, at points in and around a cylinder. The values are all
// components of each point in turn.
#pragma once

#include "meanwave/particles/incident.hpp"
#include "meanwave/quantities/cylinder_quantity.hpp"

namespace meanwave {

class MeanField final : public CylinderQuantity {
 public:
  MeanField(Ensemble ensemble, Incident source, std::vector<Point> points)
      : CylinderQuantity(std::move(ensemble)),
        source_(std::move(source)),
        points_(std::move(points)) {}

  Run plan(const Goal& goal, int threads) const override;
  void require_room(const Run& run) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  int value_count() const { return ensemble_.host.wave_types() * length(points_); }

  Incident source_;
  std::vector<Point> points_;
};

}  // namespace meanwave
