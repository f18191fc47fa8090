// The state of Monte Carlo at one frequency, and the rule that decides what to sample next.
//
// With h the control variate and F₁, F₂, … the T-matrix at rising fidelity,
//
//   ⟨F_top⟩ = ⟨h⟩ + ⟨F₁ − h⟩ + ⟨F₂ − F₁⟩ + …
//
// holds exactly (Giles, 2008). Each term is a level with its own independent configurations: many
// where they are cheap, few where the difference is small. Plain sampling is the single level F.
// A Run is all that must be stored: what follows depends on nothing else.
#pragma once

#include <optional>

#include "meanwave/sampling/moments.hpp"

namespace meanwave {

/// Either `samples`, or stderr ≤ max(rtol·|mean|, atol) for every mode.
struct Goal {
  int modes = 0;
  std::optional<int> order = {};
  long samples = 0;
  double rtol = 0, atol = 0;
  long most_samples = 10'000'000;

  bool is_plain() const { return samples > 0; }
  double tolerance(Complex mean) const { return std::max(rtol * std::abs(mean), atol); }
};

/// How draws are grouped into samples: see strata.hpp. By default a sample is one draw.
struct Strata {
  std::vector<int> species;  ///< the rare ones, rarest first
  long block = 1;            ///< draws a sample
  int quota = 1;             ///< the most that are solved of one stratum
  int solves = 1;            ///< about how many that makes a sample
};

/// How closely a sample is solved.
struct Fidelity {
  static constexpr int control = -1;

  int order = control;
  bool single_precision = false;
  /// Zero for the dense solver. Otherwise that of the hierarchical one, and of the order that each
  /// particle gets, which is then at most `order`.
  double tolerance = 0;

  bool is_hierarchical() const { return tolerance > 0; }
  /// Whether one factorisation can give both.
  bool holds(const Fidelity& lower) const {
    return !is_hierarchical() && !lower.is_hierarchical() &&
           single_precision == lower.single_precision && lower.order <= order;
  }
  auto operator<=>(const Fidelity&) const = default;
};

struct Level : Fidelity {
  double cost = 0;  ///< modelled seconds a sample; never measured, so that runs repeat
  long target = 0;  ///< the count at which this round ends; zero if the mean is known exactly
  Moments moments = Moments();
  Moments pilot = Moments();  ///< independent samples, used only to steady the variance

  long batch_size() const;
  double variance(int mode, Moments::Part part = Moments::Part::both) const;
};

struct Run {
  std::vector<Level> levels;
  ComplexVector control_mix;  ///< empty for plain sampling
  int control_order = 0;
  RealVector truncation;  ///< estimated error of the top order for each mode, if it was chosen
  Strata strata = {};

  int order() const { return levels.back().order; }
  ComplexVector mean() const;
  RealVector standard_error(Moments::Part part = Moments::Part::both) const;
  long solves() const;
  bool meets(const Goal& goal) const;

  /// Lowers the targets, in proportion, until the goal's cap holds.
  void keep_within_cap(const Goal& goal);
  /// Once every level has reached its target, sets new ones. Returns false when there are none.
  bool next_round(const Goal& goal);
};

/// The cheapest counts that give every mode its tolerance, from variances as [level][mode].
RealVector optimal_counts(const std::vector<RealVector>& variances, const RealVector& costs,
                          const RealVector& tolerances);

}  // namespace meanwave
