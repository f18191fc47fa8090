// A few configurations, solved at several fidelities. They show both the truncation error and the
// variance of each difference between two. One dense factorisation gives every lower order too.
// Pilot samples only plan a run. They are not in its mean, which they could bias.
#pragma once

#include <map>

#include "meanwave/planning/control.hpp"
#include "meanwave/planning/diagonals.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

class Pilot {
 public:
  /// The ensemble must outlive it.
  Pilot(const Ensemble& ensemble, const Strata& strata, int modes, int samples, int threads);

  int samples() const { return length(blocks_); }
  /// T_N, with a row for each mode and a column for each sample. It is solved on first use, so ask
  /// for the highest dense order first.
  const ComplexMatrix& at(Fidelity fidelity);
  /// The control's features on the same configurations.
  ComplexMatrix features(const Control& control) const;
  /// What a solve rests on, as the first configuration shows it.
  SystemSize size(const Fidelity& fidelity) const;
  /// Modelled seconds a solve.
  double cost(const Fidelity& fidelity) const { return size(fidelity).seconds(fidelity); }

 private:
  void solve(const Fidelity& fidelity);

  const Ensemble& ensemble_;
  int modes_, threads_;
  std::vector<std::vector<WeightedConfiguration>> blocks_;
  std::map<Fidelity, ComplexMatrix> values_;
};

}  // namespace meanwave
