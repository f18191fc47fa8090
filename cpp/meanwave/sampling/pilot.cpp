#include "meanwave/sampling/pilot.hpp"

#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

constexpr int pilot_stream = 1000;
/// A bias of this share of the standard error lowers a 95 % interval's coverage by 0.5 %.
constexpr double truncation_share = 0.2;
/// Errors that set the order: a plain run's at most, and an easy mode's at least, of its tolerance.
constexpr double loosest_plain_error = 0.01, least_tolerance_share = 0.08;
/// The order stops growing here, where a sample takes seconds.
constexpr int most_extra_orders = 24, most_unknowns = 8000;

RealVector truncation_budget(const Goal& goal, const Moments& top) {
  // The hardest mode sets the number of samples, so the others end well below their tolerance.
  RealVector tolerances;
  double hardest = 0;
  for (int mode = 0; mode <= goal.modes; ++mode) {
    const double spread = std::sqrt(top.variance(mode));
    tolerances.push_back(
        goal.tolerance(std::abs(top.mean[mode]) + spread / std::sqrt(double(top.count))));
    if (tolerances[mode] > 0) hardest = std::max(hardest, spread / tolerances[mode]);
  }
  RealVector budget;
  for (int mode = 0; mode <= goal.modes; ++mode) {
    const double size = std::abs(top.mean[mode]), spread = std::sqrt(top.variance(mode));
    const double error = goal.is_plain() ? std::min(spread / std::sqrt(double(goal.samples)),
                                                    loosest_plain_error * (size + spread))
                                         : std::max(spread / std::max(hardest, 1.0),
                                                    least_tolerance_share * tolerances[mode]);
    budget.push_back(std::max(truncation_share * error, 1e-9 * size));
  }
  return budget;
}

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

Pilot::Pilot(const Ensemble& ensemble, const Strata& strata, int order, int modes, int samples,
             int threads) {
  threads = std::min(threads, samples);
  FoldyLax<double>::require_room(ensemble.filling().mean_count(), order, modes, threads);
  blocks_.resize(samples);
  values_.assign(order + 1, ComplexMatrix::Zero(modes + 1, samples));
  const Scene<double> scene = ensemble.scene<double>(order);
  parallel_for(threads, threads, [&](int thread) {
    BlockDrawer draw(ensemble, strata, pilot_stream);
    FoldyLax<double> system(scene);
    Eigen::VectorXcd diagonal(modes + 1);
    for (int i = thread; i < samples; i += threads) {
      for (const auto& [configuration, weight] : draw(i)) {
        blocks_[i].push_back({configuration, weight});
        system.factor(configuration, order, modes);
        for (int cut = 0; cut <= order; ++cut) {
          system.diagonal(cut, diagonal.data());
          values_[cut].col(i) += weight * diagonal;
        }
      }
    }
  });
}

ComplexMatrix Pilot::features(const Control& control) const {
  ComplexMatrix result =
      ComplexMatrix::Zero(Control::features * values_[0].rows(), length(blocks_));
  Eigen::VectorXcd one(result.rows());
  for (int i = 0; i < result.cols(); ++i) {
    for (const auto& [configuration, weight] : blocks_[i]) {
      control.evaluate(configuration, one.data());
      result.col(i) += weight * one;
    }
  }
  return result;
}

// What lies beyond the pilot's own order is taken as a tail of its last step that falls as order⁻³.
RealVector Pilot::truncation(int cut) const {
  const Moments missing = moments_of(values_.back() - at(cut));
  const Moments last_step = moments_of(values_.back() - at(order() - 1));
  RealVector errors;
  for (int mode = 0; mode < length(missing.mean); ++mode) {
    errors.push_back(std::abs(missing.mean[mode]) +
                     std::sqrt(missing.variance(mode) / double(missing.count)) +
                     order() / 3.0 * std::abs(last_step.mean[mode]));
  }
  return errors;
}

OrderChoice choose_order(const Ensemble& ensemble, const Strata& strata, const Goal& goal,
                         int threads) {
  // A plain run spends a sixteenth of its samples on the pilot.
  const int usual = goal.is_plain() ? int(std::clamp(goal.samples / 16, 3L, 32L)) : 32;
  const int samples = int(telling_samples(ensemble, strata, std::min(usual, 12), usual));
  if (goal.order)
    return {Pilot(ensemble, strata, *goal.order, goal.modes, samples, threads), *goal.order, {}};

  // Only a first guess: one sample's spread is about 0.3 of the mean.
  const double accuracy = goal.is_plain() ? 0.3 / std::sqrt(double(goal.samples)) : goal.rtol;
  const int first =
      isolated_order(ensemble.particles, ensemble.host, 0.1 * std::clamp(accuracy, 1e-6, 0.01)) + 2;
  const int affordable = int(most_unknowns / (2 * ensemble.filling().mean_count() + 1));
  const int last =
      std::min(std::clamp(affordable, first, first + most_extra_orders), largest_order);
  for (int top = std::min(first, last);;) {
    Pilot pilot(ensemble, strata, top, goal.modes, samples, threads);
    const RealVector budget = truncation_budget(goal, moments_of(pilot.at(top)));
    int order = top;
    while (order > 0 && std::ranges::equal(pilot.truncation(order - 1), budget, std::less_equal{}))
      --order;
    RealVector truncation = pilot.truncation(order);
    double excess = 0;
    for (int mode = 0; mode <= goal.modes; ++mode) {
      if (truncation[mode] > budget[mode])
        excess = std::max(excess, truncation[mode] / budget[mode]);
    }
    if (excess == 0 || top == last) return {std::move(pilot), order, std::move(truncation)};
    // Nearly touching hard particles converge the slowest, as about order⁻³.
    top = std::min(int(top * std::min(std::cbrt(excess), 2.0)) + 1, last);
  }
}

}  // namespace meanwave
