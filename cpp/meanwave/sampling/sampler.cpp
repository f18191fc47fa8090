#include "meanwave/sampling/sampler.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

/// What one thread needs to sample one ensemble of one level.
class Sampler::Workspace {
 public:
  Workspace(const Sampler& sampler, int level, int turn)
      : sampler_(sampler),
        upper_{sampler.stages_[level]},
        lower_{sampler.stages_[upper_.stage.subtracts_lower ? level - 1 : level]},
        turn_(turn),
        draw_(upper_.stage.ensembles[turn], sampler.strata_, upper_.stage.stream) {}

  /// Draws the samples first, first + step, … before `end`, or as many as are worth solving
  /// together.
  void draw(Long first, Long end, Long step) {
    int particles = 0, count = 0;
    weights_.clear(), ends_.clear(), next_ = 0;
    for (Long index = first; index < end && particles < particles_drawn_ahead; index += step) {
      for (auto& [configuration, weight] : draw_(index)) {
        if (count == length(drawn_)) drawn_.emplace_back();
        particles += configuration.size() + 1;
        std::swap(drawn_[count++], configuration);
        weights_.push_back(weight);
      }
      ends_.push_back(count);
      if (!upper_.stage.fidelity.single_precision) break;
    }
    if (!upper_.is_control())
      measurement_of(upper_).foresee(std::span(drawn_).first(count), system_of(upper_));
  }
  bool has_drawn() const { return next_ < length(ends_); }

  /// The next sample: the weighted sum over its configurations. It lasts until the next call.
  const Eigen::VectorXcd& sample() {
    const int first = next_ > 0 ? ends_[next_ - 1] : 0, end = ends_[next_++];
    for (int i = first; i < end; ++i) {
      measure(upper_, drawn_[i]);
      if (upper_.stage.subtracts_lower) subtract_lower(drawn_[i]);
      if (i == first) sum_.setZero(upper_.values.size());
      sum_ += weights_[i] * upper_.values;
    }
    return sum_;
  }

 private:
  struct Term {
    const Stage& stage;
    std::unique_ptr<System> system = {};
    Eigen::VectorXcd values = {};

    bool is_control() const { return stage.fidelity.order == Fidelity::control; }
  };

  static constexpr int particles_drawn_ahead = 20000;

  const Measurement& measurement_of(const Term& term) const {
    return *term.stage.measurements[turn_];
  }
  System& system_of(Term& term) const {
    if (!term.system) term.system = make_system(measurement_of(term).scene(), term.stage.fidelity);
    return *term.system;
  }

  void measure(Term& term, const Configuration& configuration) {
    if (term.is_control()) return sampler_.control_(configuration, term.values);
    measurement_of(term).measure(configuration, system_of(term), term.values);
  }

  void subtract_lower(const Configuration& configuration) {
    if (lower_.is_control() || !measurement_of(lower_).reread(*upper_.system, lower_.values))
      measure(lower_, configuration);
    upper_.values -= lower_.values;
  }

  const Sampler& sampler_;
  Term upper_, lower_;
  int turn_;
  BlockDrawer draw_;
  std::vector<Configuration> drawn_;
  RealVector weights_;     ///< of each configuration
  std::vector<int> ends_;  ///< of each sample's configurations
  int next_ = 0;
  Eigen::VectorXcd sum_;
};

Sampler::Sampler(const Quantity& quantity, const Run& run)
    : strata_(run.strata), control_(quantity.control(run)) {
  for (const Level& level : run.levels) {
    const int index = length(stages_), size = length(level.moments.mean);
    const bool has_lower = index > 0 && (run.levels[index - 1].order != Level::control || control_);
    Stage& stage = stages_.emplace_back(
        Stage{.fidelity = level,
              .stream = level.own_stream.value_or(index),
              .subtracts_lower = has_lower && !level.own_stream,
              .keeps_samples = level.groups > 0,
              .no_samples = level.moments.tails.empty() ? Moments(size) : Moments::with_tails(size),
              .ensembles = quantity.ensembles(level)});
    if (level.order == Level::control) continue;
    for (const Ensemble& ensemble : stage.ensembles)
      stage.measurements.push_back(quantity.measurement(ensemble, run, level));
  }
}

Batch Sampler::sample(int level, Long first, Long count) const {
  const Stage& stage = stages_.at(level);
  std::vector<std::optional<Workspace>> workspaces(stage.ensembles.size());
  Batch batch{stage.no_samples};
  for (Long index = first; index < first + count; ++index) {
    if ((index - first) % 64 == 0) check_interrupt();
    const int turn = int(index % length(workspaces));
    if (!workspaces[turn]) workspaces[turn].emplace(*this, level, turn);
    if (!workspaces[turn]->has_drawn())
      workspaces[turn]->draw(index, first + count, length(workspaces));
    const Eigen::VectorXcd& values = workspaces[turn]->sample();
    batch.moments.add(values.data());
    if (stage.keeps_samples) batch.samples.emplace_back(values.begin(), values.end());
  }
  return batch;
}

Run sample_to_goal(Quantity& quantity, const Goal& goal, int threads) {
  Run run = quantity.plan(goal, threads);
  std::optional<Sampler> sampler;
  for (int prepared = 0; quantity.next_round(run, goal);) {
    if (std::exchange(prepared, length(run.levels)) != length(run.levels)) {
      const SharingScope sharing(threads);
      quantity.require_room(run);
      sampler.emplace(quantity, run);
    }
    for (int l = 0; l < length(run.levels); ++l) {
      Level& level = run.levels[l];
      const Long size = level.batch_size(), first = level.moments.count;
      std::vector<Batch> batches(
          std::clamp((level.target - first + size - 1) / size, Long{0}, Long{64} * threads));
      parallel_for(length(batches), threads, [&](int b) {
        batches[b] =
            sampler->sample(l, first + b * size, std::min(size, level.target - first - b * size));
      });
      for (const Batch& batch : batches) level.absorb(batch);
    }
  }
  return run;
}

}  // namespace meanwave
