// A few configurations, solved at several fidelities. They show both the truncation error and the
// variance of each difference between two. One dense factorisation gives every lower order too.
// Pilot samples only plan a run. They are not in its mean, which they could bias.
#pragma once

#include <map>

#include "meanwave/sampling/control.hpp"
#include "meanwave/sampling/fidelity.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

class Pilot {
 public:
  /// The ensemble must outlive it.
  Pilot(const Ensemble& ensemble, const Strata& strata, int modes, int samples, int threads);

  /// T_N, with a row for each mode and a column for each sample. It is solved on first use, so ask
  /// for the highest dense order first.
  const ComplexMatrix& at(Fidelity fidelity);
  /// The control's features on the same configurations.
  ComplexMatrix features(const Control& control) const;
  /// Modelled seconds a solve.
  double cost(const Fidelity& fidelity) const;

 private:
  void solve(const Fidelity& fidelity);

  const Ensemble& ensemble_;
  int modes_, threads_;
  std::vector<std::vector<WeightedConfiguration>> blocks_;
  std::map<Fidelity, ComplexMatrix> values_;
};

/// The moments of the columns.
Moments moments_of(const ComplexMatrix& samples);

/// How many samples show the spread. Many particles average within one sample, so fewer do; more
/// are needed where most configurations hold no pair of particles.
long telling_samples(const Ensemble& ensemble, const Strata& strata, int fewest, int usual);

}  // namespace meanwave
