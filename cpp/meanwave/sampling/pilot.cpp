#include "meanwave/sampling/pilot.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/sampling/diagonals.hpp"

namespace meanwave {
namespace {

constexpr int pilot_stream = 1000;

}  // namespace

long telling_samples(const Ensemble& ensemble, const Strata& strata, int fewest, int usual) {
  const double count = ensemble.filling().mean_count();
  if (count == 0) return usual;
  if (strata.block > 1) return 2 * usual;  // half the blocks hold the rarest species
  // `usual` suits ten particles. A pair turns up in count²/2 of the samples.
  return long(std::clamp(10 * usual / count, double(fewest), double(usual)) *
              std::clamp(2 / square(count), 1.0, 500.0));
}

Moments moments_of(const ComplexMatrix& samples) {
  Moments moments(int(samples.rows()));
  for (int i = 0; i < samples.cols(); ++i) moments.add(samples.col(i).data());
  return moments;
}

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
  require_room(ensemble_, fidelity, modes_, threads_);
  const Scene<double> scene = ensemble_.scene<double>(fidelity.order);
  const int lowest = shares_factors(ensemble_, fidelity, {0}) ? 0 : fidelity.order;
  std::vector<ComplexMatrix> by_order(fidelity.order + 1,
                                      ComplexMatrix::Zero(modes_ + 1, length(blocks_)));
  parallel_for(threads_, threads_, [&](int thread) {
    Diagonals diagonals(ensemble_, modes_, scene);
    Eigen::VectorXcd diagonal(modes_ + 1);
    for (int i = thread; i < length(blocks_); i += threads_) {
      for (const auto& [configuration, weight] : blocks_[i]) {
        diagonals.solve(configuration, fidelity, diagonal);
        for (int order = lowest; order <= fidelity.order; ++order) {
          if (lowest < fidelity.order) diagonals.solve_again(configuration, {order}, diagonal);
          by_order[order].col(i) += weight * diagonal;
        }
      }
    }
  });
  for (int order = lowest; order <= fidelity.order; ++order) {
    values_.try_emplace({order, false, fidelity.tolerance}, std::move(by_order[order]));
  }
}

double Pilot::cost(const Fidelity& fidelity) const {
  return solve_cost(system_size(ensemble_, fidelity, modes_, &blocks_[0][0].configuration),
                    fidelity);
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
