#include "meanwave/planning/pilot.hpp"

#include "meanwave/base/parallel.hpp"

namespace meanwave {

Pilot::Pilot(const PlannedQuantity& quantity, const Strata& strata, int samples, int threads)
    : quantity_(quantity),
      ensembles_(quantity.ensembles({})),
      read_order_(quantity.order_reader()),
      threads_(std::min(threads, samples)),
      blocks_(samples) {
  parallel_for(threads_, threads_, [&](int thread) {
    std::vector<BlockDrawer> drawers;
    for (const Ensemble& ensemble : ensembles_)
      drawers.emplace_back(ensemble, strata, pilot_stream);
    for (int i = thread; i < samples; i += threads_) {
      check_interrupt();
      std::ranges::copy(drawers[i % length(drawers)](i), std::back_inserter(blocks_[i]));
      count_sample();
    }
  });
}

const ComplexMatrix& Pilot::at(Fidelity fidelity) {
  // The top's factors may hold the same values in double precision, unless they are approximate.
  if (!fidelity.has_contacts && !fidelity.has_standing_waves()) fidelity.single_precision = false;
  if (!values_.contains(fidelity)) solve(fidelity);
  return values_[fidelity];
}

std::optional<double> Pilot::cost_as_one_box(const Fidelity& fidelity) const {
  const int count = std::min(samples(), 16);
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    const auto seconds =
        quantity_.size(fidelity, &blocks_[i][0].configuration).seconds_as_one_box(fidelity);
    if (!seconds) return {};
    sum += *seconds;
  }
  return sum / count;
}

void Pilot::solve(const Fidelity& fidelity) {
  const Run run{{Level{fidelity}}};
  {
    const SharingScope sharing(threads_);
    quantity_.require_room(run);
  }
  std::vector<std::unique_ptr<Measurement>> measurements;
  for (const Ensemble& ensemble : ensembles_)
    measurements.push_back(quantity_.measurement(ensemble, run, run.levels[0]));
  const int lowest = shares_factors(fidelity, fidelity.at_order(0)) ? 0 : fidelity.order;
  std::vector<ComplexMatrix> by_order(fidelity.order + 1,
                                      ComplexMatrix::Zero(quantity_.traits().values, samples()));
  parallel_for(threads_, threads_, [&](int thread) {
    std::vector<std::unique_ptr<System>> systems;
    for (const auto& measurement : measurements)
      systems.push_back(make_system(measurement->scene(), fidelity));
    Eigen::VectorXcd values(by_order[0].rows());
    for (int i = thread; i < samples(); i += threads_) {
      check_interrupt();
      const int turn = i % length(systems);
      for (const auto& [configuration, weight] : blocks_[i]) {
        measurements[turn]->measure(configuration, *systems[turn], values);
        for (int order = lowest; order <= fidelity.order; ++order) {
          if (lowest < fidelity.order) read_order_(*systems[turn], order, values);
          by_order[order].col(i) += weight * values;
        }
      }
      count_sample();
    }
  });
  for (int order = lowest; order <= fidelity.order; ++order) {
    values_.try_emplace(fidelity.at_order(order), std::move(by_order[order]));
  }
}

ComplexMatrix Pilot::features(const Control& control) const {
  ComplexMatrix result =
      ComplexMatrix::Zero(Control::features * quantity_.traits().values, samples());
  Eigen::VectorXcd one(result.rows());
  for (int i = 0; i < result.cols(); ++i) {
    for (const auto& [configuration, weight] : blocks_[i]) {
      control.evaluate(configuration, one.data());
      result.col(i) += weight * one;
    }
  }
  return result;
}

}  // namespace meanwave
