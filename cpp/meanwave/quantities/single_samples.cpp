#include "meanwave/quantities/single_samples.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/field.hpp"
#include "meanwave/planning/planner.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The naive estimator of one mode, for each particle.
constexpr double naive_seconds = 2e-6;

class WholeMatrix final : public Measurement {
 public:
  WholeMatrix(const Ensemble& ensemble, const Fidelity& fidelity, int modes)
      : modes_(modes), scene_(ensemble.scene(fidelity)), rim_{ensemble.filling().radius, 0} {
    for (const Wave wave : scene_.host.waves())
      at_rim_.push_back(hankel(scene_.host.wavenumber_of(wave) * rim_.x, modes));
    if (ensemble.surround) wall_ = ensemble.wall(fidelity.order, modes);
  }

  const Scene& scene() const override { return scene_; }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    const int types = scene_.host.wave_types(), side = types * border_rows(modes_);
    values.resize(side * Long(side + types) + 1);
    auto matrix = ComplexMatrix::Map(values.data(), side, side);
    Complex* naive = values.data() + matrix.size();
    naive[types * side] = configuration.size();
    if (wall_) {
      system.factor(configuration, {.modes = wall_->modes()});
      const FilledWall filled(*wall_, to_channel_matrix(system.form()), modes_);
      matrix = harmonic_matrix(filled.t_matrix()).transpose();
      write_naive(filled, naive);
    } else {
      system.factor(configuration, {.modes = modes_, .keeps_factors = true});
      matrix = to_t_matrix(system.form(), types).transpose();
      write_naive(configuration, system.solve(system.equations().modes(modes_)), naive);
    }
  }

 private:
  void write_naive(const Configuration& configuration, std::vector<ComplexMatrix> solutions,
                   Complex* naive) const {
    const int types = scene_.host.wave_types(), side = border_rows(modes_);
    for (const Wave incident : scene_.host.waves()) {
      for (ComplexMatrix& solution : solutions) {
        auto columns = solution.middleCols(incident * side, side);
        columns = to_exponential_modes(columns);
      }
      for (int mode = -modes_; mode <= modes_; ++mode) {
        Incident source;
        source.waves[incident].modes.push_back({mode, 1});
        const ClusterField field(scene_, configuration, source, solutions,
                                 incident * side + modes_ + mode);
        for (const Wave wave : scene_.host.waves())
          naive[(wave * types + incident) * side + modes_ + mode] =
              (Wide(field.potential(wave, rim_)) / signed_order(at_rim_[wave], mode)).value();
      }
    }
  }

  /// With a wall, the point lies on its outer face.
  void write_naive(const FilledWall& filled, Complex* naive) const {
    const Harmonics at_rim =
        outgoing_waves(wall_->outer_k(), {wall_->outer_radius(), 0}, wall_->modes());
    for (int mode = -modes_; mode <= modes_; ++mode) {
      Harmonics incident(modes_);
      incident[mode] = 1.0;
      *naive++ = (Wide(superposed(filled.waves(incident).leaving, at_rim)) / at_rim[mode]).value();
    }
  }

  int modes_;
  Scene scene_;
  Point rim_;
  std::vector<WideVector> at_rim_;  ///< H_N(kR) of each wave type
  std::optional<Wall> wall_;
};

}  // namespace

Run SingleSamples::plan(const Goal& goal, int threads) const {
  require_room_to_keep(goal.samples);
  const Fidelity fidelity = ensemble_.exact_fidelity(plain_order(ensemble_, goal, threads), modes_);
  const SystemSize size = ensemble_.system_size(fidelity, modes_);
  const double naive =
      naive_seconds * (size.count + 1) * square(size.wave_types) * (2 * modes_ + 1);
  return keeping_samples(fidelity, goal.samples,
                         ensemble_.packing.cost + size.seconds(fidelity) + naive);
}

void SingleSamples::require_room(const Run& run) const {
  require_room_to_keep(run.levels[0].target);
  ensemble_.system_size(run.levels[0], modes_).require_room(run.levels[0], /*with_solutions=*/true);
}

// The run, its result and a checkpoint each hold a copy. All workers share them.
void SingleSamples::require_room_to_keep(Long samples) const {
  const double types = ensemble_.host.wave_types(), side = types * (2 * modes_ + 1),
               sharers = memory_sharers.threads * memory_sharers.processes;
  require_memory(3.0 * sizeof(Complex) * double(samples) * (side * (side + types) + 3) / sharers,
                 "keeping every sample", "lower `samples` or `modes`");
}

std::unique_ptr<Measurement> SingleSamples::measurement(const Ensemble& ensemble, const Run&,
                                                        const Level& level) const {
  return std::make_unique<WholeMatrix>(ensemble, level, modes_);
}

}  // namespace meanwave
