#include "meanwave/quantities/mean_field.hpp"

#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/many_fields.hpp"
#include "meanwave/fields/source_border.hpp"
#include "meanwave/planning/planner.hpp"

namespace meanwave {
namespace {

/// Near a particle the field converges as the root of its T-matrix's terms, which are kept to this.
constexpr double near_field_tolerance = 1e-7;
/// The moments of a few batches, and the maps that a sample is made from.
constexpr double bytes_per_value = 200;

double farthest_of(const std::vector<Point>& points) {
  double farthest = 0;
  for (const Point point : points) farthest = std::max(farthest, point.length());
  return farthest;
}

class FieldAtPoints final : public Measurement {
 public:
  FieldAtPoints(const Ensemble& ensemble, const Fidelity& fidelity,
                const std::vector<Incident>& sources, const std::vector<Point>& points)
      : sources_(sources),
        points_(points),
        scene_(ensemble.scene(fidelity, farthest_of(points) + ensemble.filling().radius)) {
    if (const auto& surround = ensemble.surround) {
      const double outer = surround->outer_radius(ensemble.filling().radius);
      int modes = 0;
      for (const Incident& source : sources)
        modes = std::max(modes, modes_for_source(surround->fluid, outer, source));
      wall_ = ensemble.wall(fidelity.order, modes);
    }
  }

  const Scene& scene() const override { return scene_; }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    if (!wall_) {
      const Border sides = source_border(scene_, configuration, sources_);
      system.factor(configuration, {.incident = &sides});
      values = ManyFields{scene_, configuration, sources_, system.solve(sides)}
                   .scattered(points_)
                   .reshaped();
      return;
    }
    const auto of_particles = [&](const Source& from_wall, std::span<const Point> where) {
      const Incident falling{{from_wall}};
      return ClusterField(scene_, configuration, falling,
                          system.solve(source_border(scene_, configuration, falling)))
          .scattered(where);
    };
    system.factor(configuration, {.modes = wall_->modes(), .keeps_factors = true});
    const FilledWall filled(*wall_, to_channel_matrix(system.form()), 0);
    values.resize(Long(length(sources_)) * length(points_));
    for (Complex* next = values.data(); const Incident& source : sources_) {
      const Source& outer = source.waves[pressure_wave];
      const Harmonics incident = outer.expansion(wall_->outer_k(), {}, wall_->modes());
      next = std::ranges::copy(
                 wall_->scattered(outer, filled.waves(incident), points_, of_particles), next)
                 .out;
    }
  }

 private:
  std::vector<Incident> sources_;
  std::vector<Point> points_;
  Scene scene_;
  std::optional<Wall> wall_;
};

}  // namespace

Run MeanField::plan(const Goal& goal, int threads) const {
  int order = plain_order(ensemble_, goal, threads);
  if (!goal.order)
    order =
        std::max(order, isolated_order(ensemble_.particles, ensemble_.host, near_field_tolerance));
  const Fidelity fidelity = ensemble_.exact_fidelity(order, no_modes);
  const SystemSize size = ensemble_.system_size(fidelity, no_modes);
  const double cost =
      ensemble_.packing.cost + size.seconds(fidelity) + size.field_seconds(order, value_count());
  return {{Level{fidelity, cost, goal.samples, Moments(value_count())}}};
}

void MeanField::require_room(const Run& run) const {
  require_memory(bytes_per_value * value_count(), "the field maps", "give fewer points");
  ensemble_.require_room(run.levels[0], no_modes);
}

std::unique_ptr<Measurement> MeanField::measurement(const Ensemble& ensemble, const Run&,
                                                    const Level& level) const {
  return std::make_unique<FieldAtPoints>(ensemble, level, sources_, points_);
}

}  // namespace meanwave
