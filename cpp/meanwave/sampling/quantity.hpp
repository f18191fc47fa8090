// What the sampler can average. A quantity says what to measure on one configuration, and how many
// samples to take at what fidelity. sampler.hpp draws, solves and adds them up.
#pragma once

#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave {

/// Pilot samples, which only plan a run, are drawn from this random stream.
inline constexpr int pilot_stream = 1000;

/// How one configuration is measured at one fidelity. Threads share it.
class Measurement {
 public:
  virtual ~Measurement() = default;

  /// The sampler makes each thread a system of this scene.
  virtual const AnyScene& scene() const = 0;
  /// Factors the system as it needs, and writes the sample's values.
  virtual void measure(const Configuration& configuration, System& system,
                       Eigen::VectorXcd& values) const = 0;
  /// Names the configurations that `measure` is to get next: see System::foresee.
  virtual void foresee(std::span<const Configuration>, System&) const {}
  /// Reads the values from factors that a finer measurement has just left, if it can.
  virtual bool reread(System& /*finer*/, Eigen::VectorXcd& /*values*/) const { return false; }
};

/// Writes values that follow a quantity's and need no solve.
using ControlVariate = std::function<void(const Configuration&, Eigen::VectorXcd& values)>;

class Quantity {
 public:
  virtual ~Quantity() = default;

  /// A run with its levels chosen, and no samples yet.
  virtual Run plan(const Goal& goal, int threads) const = 0;
  /// Prepares a run for a tighter goal, and keeps its samples.
  virtual Run tighten(Run run, const Goal& /*goal*/, int /*threads*/) const { return run; }
  /// Once every level has reached its target, sets new ones. Returns false when there are none.
  virtual bool next_round(Run& run, const Goal& goal) { return run.next_round(goal); }
  /// Throws TooLargeError unless a sample of each level fits in memory.
  virtual void require_room(const Run& run) const = 0;

  /// The ensembles that a level's samples are drawn from, in turn. A level that is over may have
  /// none.
  virtual std::vector<Ensemble> ensembles(const Level& level) const = 0;
  /// The ensemble outlives the result.
  virtual std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                                   const Level& level) const = 0;
  /// What stands in at a level of order Fidelity::control. Without one, such a level is zero.
  virtual ControlVariate control(const Run& /*run*/) const { return {}; }
};

}  // namespace meanwave
