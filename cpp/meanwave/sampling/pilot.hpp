// A few configurations solved at a generous order. One factorisation gives every lower order too,
// so they show both the truncation error and the variance of each difference between orders.
// Pilot samples only plan a run. They are not in its mean, which they could bias.
#pragma once

#include "meanwave/sampling/control.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

class Pilot {
 public:
  Pilot(const Ensemble& ensemble, const Strata& strata, int order, int modes, int samples,
        int threads);

  int order() const { return length(values_) - 1; }
  /// T_N at some order: a row for each mode and a column for each sample.
  const ComplexMatrix& at(int order) const { return values_[order]; }
  /// The control's features on the same configurations.
  ComplexMatrix features(const Control& control) const;
  /// A cautious estimate of how far the mean at `order` is from the converged one.
  RealVector truncation(int order) const;

 private:
  std::vector<std::vector<WeightedConfiguration>> blocks_;
  std::vector<ComplexMatrix> values_;
};

/// The moments of the columns.
Moments moments_of(const ComplexMatrix& samples);

struct OrderChoice {
  Pilot pilot;
  int order;
  RealVector truncation;
};

/// The lowest order whose truncation error is well under the goal's statistical one.
OrderChoice choose_order(const Ensemble& ensemble, const Strata& strata, const Goal& goal,
                         int threads);

/// How many samples show the spread. Many particles average within one sample, so fewer do; more
/// are needed where most configurations hold no pair of particles.
long telling_samples(const Ensemble& ensemble, const Strata& strata, int fewest, int usual);

}  // namespace meanwave
