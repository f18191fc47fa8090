#include "meanwave/quantities/mean_field.hpp"

#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/field.hpp"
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
  FieldAtPoints(const Ensemble& ensemble, const Fidelity& fidelity, const Incident& source,
                const std::vector<Point>& points)
      : source_(source),
        points_(points),
        scene_(ensemble.scene(fidelity, farthest_of(points) + ensemble.filling().radius)) {
    if (const auto& surround = ensemble.surround) {
      const double outer = surround->outer_radius(ensemble.filling().radius);
      wall_ = ensemble.wall(fidelity.order, modes_for_source(surround->fluid, outer, source));
    }
  }

  const Scene& scene() const override { return scene_; }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    const auto solved = [&](const Incident& falling, const Border& side,
                            std::span<const Point> where) {
      return ClusterField(scene_, configuration, falling, system.solve(side)).scattered(where);
    };
    const auto in_open_space = [&] {
      const Border side = source_border(scene_, configuration, source_);
      system.factor(configuration, {.incident = &side});
      return solved(source_, side, points_);
    };
    const auto of_particles = [&](const Source& from_wall, std::span<const Point> where) {
      const Incident falling{{from_wall}};
      return solved(falling, source_border(scene_, configuration, falling), where);
    };
    const auto with_wall = [&] {
      system.factor(configuration, {.modes = wall_->modes(), .keeps_factors = true});
      const FilledWall filled(*wall_, to_channel_matrix(system.form()), 0);
      const Source& outer = source_.waves[pressure_wave];
      const Harmonics incident = outer.expansion(wall_->outer_k(), {}, wall_->modes());
      return wall_->scattered(outer, filled.waves(incident), points_, of_particles);
    };
    const ComplexVector field = wall_ ? with_wall() : in_open_space();
    values = Eigen::VectorXcd::Map(field.data(), length(field));
  }

 private:
  Incident source_;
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
  return std::make_unique<FieldAtPoints>(ensemble, level, source_, points_);
}

}  // namespace meanwave
