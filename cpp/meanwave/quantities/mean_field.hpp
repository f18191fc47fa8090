// The total field minus the incident one, at points in and around a cylinder. The values are all
// components of each point in turn, for one source after another.
#pragma once

#include "meanwave/particles/incident.hpp"
#include "meanwave/quantities/cylinder_quantity.hpp"

namespace meanwave {

class MeanField final : public CylinderQuantity {
 public:
  MeanField(Ensemble ensemble, std::vector<Incident> sources, std::vector<Point> points)
      : CylinderQuantity(std::move(ensemble)),
        sources_(std::move(sources)),
        points_(std::move(points)) {}

  Run plan(const Goal& goal, int threads) const override;
  void require_room(const Run& run) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  int value_count() const {
    return ensemble_.host.wave_types() * length(points_) * length(sources_);
  }

  std::vector<Incident> sources_;
  std::vector<Point> points_;
};

}  // namespace meanwave
