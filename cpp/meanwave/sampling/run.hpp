// The state of sampling at one frequency, and the rule that decides what to sample next.
//
// With h a control variate and F₁, F₂, … a quantity at rising fidelity,
//
//   ⟨F_top⟩ = ⟨h⟩ + ⟨F₁ − h⟩ + ⟨F₂ − F₁⟩ + …
//
// holds exactly (Giles, 2008). Each term is a level with its own independent configurations: many
// where they are cheap, few where the difference is small. Plain sampling is the single level F.
// A Run is all that a checkpoint must store: what is sampled next depends on nothing else.
#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>

#include "meanwave/sampling/moments.hpp"
#include "meanwave/sampling/trial.hpp"
#include "meanwave/solvers/fidelity.hpp"

namespace meanwave {

/// Either `samples`, or stderr ≤ max(rtol·|mean|, atol) for every value.
struct Goal {
  int modes = 0;
  std::optional<int> order = {};
  Long samples = 0;
  double rtol = 0, atol = 0;
  Long most_samples = 10'000'000;
  int block = 1;  ///< so many values in a row share the tolerance of the largest

  bool is_plain() const { return samples > 0; }
  double tolerance(Complex mean) const { return std::max(rtol * std::abs(mean), atol); }
  RealVector tolerances(const ComplexVector& means) const;
};

/// How draws are grouped into samples: see strata.hpp. By default a sample is one draw.
struct Strata {
  std::vector<int> species;      ///< the rare ones, rarest first
  Long block = 1;                ///< draws per sample
  int quota = 1;                 ///< the most that are solved of one stratum
  int solves = 1;                ///< about how many that makes per sample
  bool has_quick_draws = false;  ///< whether the packing's `quicker` draws them
};

/// A sample that is kept and not averaged: arrays of any length, by name.
using Record = std::map<std::string, RealVector>;

/// What some consecutive samples of a level gave.
struct Batch {
  Moments moments;
  std::vector<ComplexVector> samples = {};  ///< each one's values, if the level sums them in groups
  std::vector<Record> records = {};         ///< in place of values
};

struct Level : Fidelity {
  /// As `groups`: no two samples share a group, so each is kept.
  static constexpr Long every_sample = std::numeric_limits<Long>::max();

  double cost = 0;  ///< modelled seconds per sample; never measured, so that runs repeat
  Long target = 0;  ///< the count at which this round ends; zero if the mean is known exactly
  Moments moments = Moments();
  Moments pilot = Moments();  ///< independent samples, used only to steady the variance
  /// If set, the level draws this random stream and stands alone. Otherwise its stream is its place
  /// in the run, and it samples the difference from the level below.
  std::optional<int> own_stream = {};
  /// If positive, sample i is added to sums[i % groups]. If the level keeps no moments,
  /// `moments` still counts its samples.
  Long groups = 0;
  std::vector<ComplexVector> sums = {};
  std::vector<Record> records = {};
  std::optional<WaveTrial> trial = {};
  double cell_particles = 0;  ///< their mean number, if it samples cells

  /// Batches must come in order, so that rounding repeats.
  void absorb(const Batch& batch);
  Long batch_size() const;
  double variance(int mode, Moments::Part part = Moments::Part::both) const;
};

struct Run {
  std::vector<Level> levels = {};
  ComplexVector control_mix = {};  ///< the weights of the control variate's features, if any
  int control_order = 0;           ///< at which those features are computed
  ComplexVector centres = {};      ///< the pilot's means, if samples hold their scatter about them
  RealVector truncation =
      {};  ///< estimated error of each value at the top order, if that was chosen
  Strata strata = {};

  int order() const { return levels.back().order; }
  ComplexVector mean() const;
  RealVector standard_error(Moments::Part part = Moments::Part::both) const;
  Long solves() const;
  bool meets(const Goal& goal) const;
  /// Roughly what share of the work is done.
  double progress(const Goal& goal) const;
  /// Whether some level has not reached its target.
  bool is_behind() const;

  /// Lowers the targets, in proportion, until the goal's cap holds.
  void keep_within_cap(const Goal& goal);
  /// Once every level has reached its target, sets new ones. Returns false when there are none.
  bool next_round(const Goal& goal);
};

/// One level that keeps every sample.
Run keeping_samples(const Fidelity& fidelity, Long samples, double cost);

/// The cheapest counts that give every mode its tolerance, from variances as [level][mode].
RealVector optimal_counts(const std::vector<RealVector>& variances, const RealVector& costs,
                          const RealVector& tolerances);

}  // namespace meanwave
