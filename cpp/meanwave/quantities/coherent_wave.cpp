#include "meanwave/quantities/coherent_wave.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/quantities/wave_trial.hpp"

namespace meanwave {
namespace {

/// The first cylinder holds this many particles, up to a lone particle's usual order. Larger ones
/// cost far more each, and fewer of them span many wavelengths, so it then holds fewer.
constexpr double usual_first_count = 200, least_first_count = 60, usual_lone_order = 5;
/// Each cylinder is between these times as wide as the one before.
constexpr double least_widening = 1.6, most_widening = 4;
constexpr int most_cylinders = 3;
/// A larger kR costs more than a dilute material needs.
constexpr double largest_wave_kr = 1500;
constexpr int paired_samples = 4;
/// Early errors are rough, so a round multiplies the samples by at most this.
constexpr double most_wave_growth = 4;

/// One pass through the steps. A step gives nothing if a trial needs more samples first.
class WaveSearch {
 public:
  WaveSearch(const Material& material, Wave wave, const ComplexVector& guesses, const Goal& goal,
             Run& run)
      : material_(material),
        maker_(material, wave, guesses, goal.rtol),
        host_(maker_.host),
        rtol_(goal.rtol),
        cap_(goal.most_samples / CoherentWave::groups * CoherentWave::groups),
        run_(run) {}

  std::optional<SampledWave> result() {
    if (!maker_.scatters()) return SampledWave{host_};
    const std::optional<Complex> truncation = settle_fidelity();
    if (!truncation) return {};
    std::optional<WaveTrial> first = brief_trial(/*stream=*/1, step_, CoherentWave::groups);
    if (!first) return {};

    WaveEstimate smaller = first->estimate;
    double radius = first->radius;
    for (int stream = 2;; ++stream) {
      Level& level =
          level_for(radius * widening(smaller, radius), stream, step_, CoherentWave::groups);
      const std::optional<WaveEstimate> estimate = sample_to_tolerance(level, *truncation);
      if (!estimate) return {};
      const WaveEstimate gap{estimate->value - smaller.value,
                             in_quadrature(estimate->error, smaller.error)};
      const bool size_matters = differs_from_zero(gap, tolerance(*estimate));
      if (!size_matters || stream == most_cylinders)
        return conclude(level, *estimate, *truncation, size_matters);
      end_trial(level);
      smaller = *estimate, radius = level.trial.value().radius;
    }
  }

 private:
  double tolerance(const WaveEstimate& estimate) const { return rtol_ * std::abs(estimate.value); }

  double first_radius() const {
    if (!run_.levels.empty()) return run_.levels[0].trial.value().radius;
    const double share = std::pow(usual_lone_order / std::max(maker_.lone_order, 1), 1.25);
    const double first_count =
        std::clamp(share * usual_first_count, least_first_count, usual_first_count);
    double density = 0;
    for (int s = 0; s < material_.species(); ++s) density += material_.structure->density(s);
    const double filled =
        std::min(std::sqrt(first_count / (pi * density)), largest_wave_kr / std::abs(host_));
    return std::max(filled, 3 * maker_.rim);
  }

  /// The error falls about as 1/R², unless the wave dies before it has crossed.
  double widening(const WaveEstimate& estimate, double radius) const {
    if (std::abs(estimate.value.imag()) * radius > 2 ||
        std::abs(host_) * radius > largest_wave_kr / 2)
      return least_widening;
    return std::clamp(std::sqrt(std::abs(estimate.error) / tolerance(estimate)), least_widening,
                      most_widening);
  }

  /// The run's level for this stream and step in fidelity, with a whole number of samples for each
  /// of its groups as its target. If it is new, it gets this radius.
  Level& level_for(double radius, int stream, int step, int groups) {
    const double tolerance = maker_.tolerance(step);
    const auto is_it = [&](const Level& level) {
      return level.own_stream == stream &&
             std::abs(level.trial.value().tolerance / tolerance - 1) < 1e-9;
    };
    const auto found = std::ranges::find_if(run_.levels, is_it);
    Level& level = found != run_.levels.end()
                       ? *found
                       : run_.levels.emplace_back(maker_.level(radius, stream, step, groups));
    const WaveTrial& trial = level.trial.value();
    if (trial.is_over) return level;
    const Long filled = std::max((level.moments.count + groups - 1) / groups, Long{1}) * groups;
    level.target = std::max(std::min(level.target, cap_), filled);
    level.tolerance = solver_tolerance(tolerance, host_, rings_of(trial));
    level.cost = 1;  // long enough that each sample is a batch
    return level;
  }

  /// A trial of the first cylinder, with one sample in each group.
  std::optional<WaveTrial> brief_trial(int stream, int step, int groups) {
    Level& level = level_for(first_radius(), stream, step, groups);
    if (level.moments.count < level.target) return {};
    const WaveTrial trial = fitted_trial(level, maker_.guesses);
    end_trial(level);
    return trial;
  }

  /// Gives the truncation error that is left, from the same samples solved twice.
  std::optional<Complex> settle_fidelity() {
    for (step_ = 0;; ++step_) {
      const auto coarse = brief_trial(/*stream=*/0, step_ - 1, paired_samples),
                 fine = brief_trial(/*stream=*/0, step_, paired_samples);
      if (!coarse || !fine) return {};
      const Complex left = TrialMaker::truncation_left(coarse->whole_fit, fine->whole_fit);
      if (TrialMaker::is_settled(left, rtol_ * std::abs(fine->whole_fit), step_)) return left;
    }
  }

  std::optional<WaveEstimate> sample_to_tolerance(Level& level, Complex truncation) {
    const Long count = level.moments.count;
    if (count < level.target) return {};
    const WaveTrial trial = fitted_trial(level, maker_.guesses);
    const auto [value, noise] = trial.estimate;
    const WaveEstimate estimate{value, in_quadrature(noise, truncation)};
    const double room = square(tolerance(estimate)) - std::norm(truncation);
    if (trial.is_over || std::norm(noise) <= room || room <= 0 || count >= cap_) return estimate;
    const double wanted = double(count) * std::min(1.1 * std::norm(noise) / room, most_wave_growth);
    level.target = std::min(level.groups * Long(std::ceil(wanted / double(level.groups))), cap_);
    return {};
  }

  /// A trial that the cap has stopped keeps its sums, so that a higher cap can go on from them.
  SampledWave conclude(Level& level, const WaveEstimate& estimate, Complex truncation,
                       bool size_matters) const {
    const WaveTrial& trial = level.trial.value();
    const bool converged = std::abs(estimate.error) <= tolerance(estimate);
    const bool is_one_wave = trial.is_over
                                 ? trial.is_one_wave
                                 : holds_one_wave(level, maker_.guesses, 3 * tolerance(estimate));
    if (converged) end_trial(level, is_one_wave);
    return {estimate.value,      estimate.error, truncation,  trial.radius, level.order,
            level.moments.count, converged,      is_one_wave, size_matters};
  }

  const Material& material_;
  TrialMaker maker_;
  Complex host_;
  double rtol_;
  Long cap_;
  Run& run_;
  int step_ = 0;  ///< in fidelity
};

}  // namespace

const ComplexVector& CoherentWave::guesses() {
  if (guesses_.empty()) guesses_ = first_guesses(material_, wave_);
  return guesses_;
}

bool CoherentWave::next_round(Run& run, const Goal& goal) {
  if (goal.most_samples < groups) fail("a wavenumber needs at least ", groups, " samples");
  return !WaveSearch(material_, wave_, guesses(), goal, run).result();
}

SampledWave CoherentWave::outcome(Run run, const Goal& goal) {
  return WaveSearch(material_, wave_, guesses(), goal, run).result().value();
}

void CoherentWave::require_room(const Run& run) const {
  for (const Level& level : run.levels) {
    for (const Ensemble& ensemble : ensembles(level)) {
      ensemble.system_size(level, level.trial.value().modes + 1)
          .require_room(level, /*with_solutions=*/true);
    }
  }
}

std::vector<Ensemble> CoherentWave::ensembles(const Level& level) const {
  const WaveTrial& trial = level.trial.value();
  if (trial.is_over) return {};
  return {{material_.host, material_.particles, packing_for_(trial.radius), seed_}};
}

std::unique_ptr<Measurement> CoherentWave::measurement(const Ensemble& ensemble, const Run&,
                                                       const Level& level) const {
  const WaveTrial& trial = level.trial.value();
  return make_ring_sums(
      {ensemble.host, ensemble.particles, ensemble.filling().densities, ensemble.distances()},
      wave_, level, rings_of(trial), trial.tolerance);
}

}  // namespace meanwave
