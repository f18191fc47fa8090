#include "meanwave/planning/pilot.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"

namespace meanwave {

Pilot::Pilot(const Ensemble& ensemble, const Strata& strata, int modes, int samples, int threads)
    : ensemble_(ensemble), modes_(modes), threads_(std::min(threads, samples)), blocks_(samples) {
  parallel_for(threads_, threads_, [&](int thread) {
    BlockDrawer draw(ensemble, strata, pilot_stream);
    for (int i = thread; i < samples; i += threads_) {
      check_interrupt();
      std::ranges::copy(draw(i), std::back_inserter(blocks_[i]));
    }
  });
}

const ComplexMatrix& Pilot::at(Fidelity fidelity) {
  fidelity.single_precision = false;
  if (!values_.contains(fidelity)) solve(fidelity);
  return values_[fidelity];
}

void Pilot::solve(const Fidelity& fidelity) {
  ensemble_.require_room(fidelity, modes_, threads_);
  const Diagonal measurement(ensemble_, fidelity, modes_);
  const int lowest = shares_factors(ensemble_, fidelity, {0}) ? 0 : fidelity.order;
  std::vector<ComplexMatrix> by_order(fidelity.order + 1,
                                      ComplexMatrix::Zero(modes_ + 1, length(blocks_)));
  parallel_for(threads_, threads_, [&](int thread) {
    const auto system = make_system(measurement.scene(), fidelity);
    Eigen::VectorXcd diagonal(modes_ + 1);
    for (int i = thread; i < length(blocks_); i += threads_) {
      for (const auto& [configuration, weight] : blocks_[i]) {
        measurement.measure(configuration, *system, diagonal);
        for (int order = lowest; order <= fidelity.order; ++order) {
          if (lowest < fidelity.order) read_diagonal(system->form_diagonal(order), diagonal);
          by_order[order].col(i) += weight * diagonal;
        }
      }
    }
  });
  for (int order = lowest; order <= fidelity.order; ++order) {
    values_.try_emplace({order, false, fidelity.tolerance, fidelity.has_contacts},
                        std::move(by_order[order]));
  }
}

SystemSize Pilot::size(const Fidelity& fidelity) const {
  return ensemble_.system_size(fidelity, modes_, &blocks_[0][0].configuration);
}

ComplexMatrix Pilot::features(const Control& control) const {
  ComplexMatrix result = ComplexMatrix::Zero(Control::features * (modes_ + 1), length(blocks_));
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
