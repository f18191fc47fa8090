// A few configurations, solved at several fidelities. They show both the truncation error and the
// variance of each difference between two. Pilot samples only plan a run. They are not in its mean,
// which they could bias.
#pragma once

#include <atomic>
#include <map>

#include "meanwave/planning/planner.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave {

/// Shows another thread how far pilots have come. In each pass, a pilot draws all its samples or
/// solves them all.
struct PilotMeter {
  std::atomic<Long> millionths = 0;  ///< of a pass
};
/// The pilots that this thread makes report to it, if it is set.
inline thread_local std::shared_ptr<PilotMeter> pilot_meter;

class Pilot {
 public:
  /// The quantity must outlive it.
  Pilot(const PlannedQuantity& quantity, const Strata& strata, int samples, int threads);

  int samples() const { return length(blocks_); }
  /// A row for each value and a column for each sample. It is solved on first use, so ask for the
  /// highest order first: its factors may hold the lower ones.
  const ComplexMatrix& at(Fidelity fidelity);
  /// The control variate's features on the same configurations.
  ComplexMatrix features(const Control& control) const;

  /// Whether one factorisation gives the values at both fidelities.
  bool shares_factors(const Fidelity& upper, const Fidelity& lower) const {
    return read_order_ && upper.holds(lower);
  }
  /// What the cost of a solve rests on, as the first configuration shows it.
  SystemSize size(const Fidelity& fidelity) const {
    return quantity_.size(fidelity, &blocks_[0][0].configuration);
  }
  /// Modelled seconds per solve.
  double cost(const Fidelity& fidelity) const { return size(fidelity).seconds(fidelity); }
  /// See SystemSize::seconds_as_one_box. It varies so much that several configurations count.
  std::optional<double> cost_as_one_box(const Fidelity& fidelity) const;

 private:
  void solve(const Fidelity& fidelity);
  void count_sample() const {
    if (meter_) meter_->millionths += 1'000'000 / samples();
  }

  const PlannedQuantity& quantity_;
  std::vector<Ensemble> ensembles_;  ///< which the samples take in turn
  OrderReader read_order_;
  int threads_;
  std::shared_ptr<PilotMeter> meter_ = pilot_meter;
  std::vector<std::vector<WeightedConfiguration>> blocks_;
  std::map<Fidelity, ComplexMatrix> values_;
};

}  // namespace meanwave
