#include "meanwave/sampling/planner.hpp"

#include "meanwave/sampling/pilot.hpp"
#include "meanwave/sampling/resonances.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

// A variance from fewer samples than these would make the error bars too narrow too often.
constexpr int base_samples = 64, difference_samples = 24, fewest_difference_samples = 6;
constexpr int highest_coarse_order = 12, most_coarse_levels = 3;
/// The features are nearly collinear, and this ridge keeps their mix from fitting noise.
constexpr double control_ridge = 0.01;
/// No level spends longer than this on resonances that it has not yet met.
constexpr double resonance_seconds = 2;

/// Seconds on one core of a 2 GHz Xeon. Only their ratios steer a plan.
namespace seconds {
constexpr double sample = 1e-6, control_term = 1e-8, particle = 1.5e-7, pair = 1.2e-8;
constexpr double unknown = 5e-8, entry = 1e-9, cubed_unknown = 2.2e-11;
constexpr double single_precision_share = 0.55;
}  // namespace seconds

double solve_cost(const Ensemble& ensemble, int order, int modes, bool single_precision) {
  const double count = ensemble.filling().mean_count(), size = count * (2 * order + 1);
  if (order == Level::control) return seconds::control_term * count;
  // Each of the 2·modes border rows costs three times a row of the triangle.
  const double factorisation =
      size * size * (seconds::cubed_unknown * (size + 6 * modes) + seconds::entry) +
      seconds::unknown * size;
  const double share = single_precision ? seconds::single_precision_share : 1;
  return seconds::sample + share * (factorisation + seconds::pair * count * count) +
         seconds::particle * count;
}

/// Whether every factor in the kernels stays well inside the range of a float.
bool suits_single_precision(const Ensemble& ensemble, int modes) {
  constexpr double smallest_ka = 1e-4;      // the Hankel table's coefficients grow as (ka)⁻⁵
  constexpr double largest_ka = 8;          // the ladder's scale grows as (ka)ⁿ/n!
  constexpr double largest_kr = 1e3;        // a position's rounding is then a phase of 1e-4
  constexpr double most_nepers = 10;        // in a lossy host, waves span exp(2R Im k)
  constexpr double weakest_border = 1e-12;  // its square must not underflow
  const Complex k = ensemble.host.wavenumber;
  const auto [smallest, largest] = std::ranges::minmax(ensemble.filling().radii);
  const double size = std::abs(k) * ensemble.filling().radius;
  const double weakest = modes > size ? std::abs(bessel_j(size, modes).back().value()) : 1e-2;
  return std::abs(k) * smallest > smallest_ka && std::abs(k) * largest < largest_ka &&
         size < largest_kr && k.imag() * ensemble.filling().radius < most_nepers &&
         weakest * std::abs(k) * smallest > weakest_border;
}

Level level_above(const Ensemble& ensemble, const Strata& strata, int modes, const Level* lower,
                  int order, bool single_precision) {
  Level level{order, single_precision};
  double solving = solve_cost(ensemble, order, modes, single_precision);
  if (lower && lower->single_precision != single_precision) {
    solving += solve_cost(ensemble, lower->order, modes, lower->single_precision);
  }
  level.cost = double(strata.block) * ensemble.packing.cost + strata.solves * solving;
  const bool is_difference = lower && lower->order != Level::control;
  level.target = is_difference ? telling_samples(ensemble, strata, fewest_difference_samples,
                                                 difference_samples)
                               : telling_samples(ensemble, strata, base_samples, base_samples);
  level.moments = Moments::with_tails(modes + 1);
  return level;
}

struct Fit {
  ComplexVector mix;
  Moments control, residual;
};

Fit fit_control(const ComplexMatrix& features, const ComplexMatrix& values) {
  Fit fit;
  ComplexMatrix control(values.rows(), values.cols());
  for (int mode = 0; mode < values.rows(); ++mode) {
    const ComplexMatrix own =
        features.middleRows(Control::features * mode, Control::features).transpose();
    const Eigen::VectorXcd target = values.row(mode).transpose();
    // A feature that is constant up to rounding, as the count of a confined packing is, is dropped.
    ComplexMatrix centred = own.rowwise() - own.colwise().mean();
    for (int f = 0; f < Control::features; ++f) {
      if (centred.col(f).stableNorm() < 1e-9 * own.col(f).stableNorm()) centred.col(f).setZero();
    }
    const Eigen::VectorXcd mix =
        least_squares(centred, target.array() - target.mean(), control_ridge);
    fit.mix.insert(fit.mix.end(), mix.begin(), mix.end());
    control.row(mode) = product(own, mix).transpose();
  }
  fit.control = moments_of(control);
  fit.residual = moments_of(values - control);
  // A fit flatters its own samples; this is the spread to expect on new ones.
  const double count = double(values.cols()), fitted = Control::features;
  for (double& squares : fit.residual.squares) squares *= (count + fitted) / (count - fitted);
  return fit;
}

class Planner {
 public:
  Planner(const Ensemble& ensemble, const Strata& strata, const Goal& goal,
          const OrderChoice& choice)
      : ensemble_(ensemble),
        strata_(strata),
        goal_(goal),
        choice_(choice),
        single_(suits_single_precision(ensemble, goal.modes)),
        control_(ensemble, choice.order, goal.modes) {
    const Moments top = moments_of(choice.pilot.at(choice.order));
    for (int mode = 0; mode <= goal.modes; ++mode) {
      tolerances_.push_back(goal.tolerance(
          std::sqrt(std::norm(top.mean[mode]) + top.variance(mode) / double(top.count))));
    }
    const double tightest = std::min(tolerances_[0], tolerances_[std::min(goal.modes, 1)]);
    resonances_.emplace(ensemble, choice.order, tightest);
    const ComplexMatrix features = choice.pilot.features(control_);
    for (int order = 0; order <= choice.order; ++order)
      fits_.push_back(fit_control(features, choice.pilot.at(order)));
  }

  Run plan(int threads) {
    std::vector<int> coarse;
    search(coarse);
    Run run{best_, {}, choice_.order, choice_.truncation, strata_};
    Level &control = run.levels[0], &base = run.levels[1];
    Fit fit = fits_[base.order];
    // A long run repays a better fit, from a few percent of its samples. 600 settle four features.
    const int samples = int(std::clamp(counts(run.levels)[1] / 24, 32.0, 600.0));
    if (samples > 1.5 * double(fit.residual.count)) {
      const Pilot larger(ensemble_, strata_, base.order, goal_.modes, samples, threads);
      fit = fit_control(larger.features(control_), larger.at(base.order));
    }
    run.control_mix = fit.mix;
    control.pilot = fit.control;
    base.pilot = Moments();
    if (ensemble_.packing.has_known_density) {
      control.moments.mean = control_.mixed(fit.mix).mean(ensemble_.filling());
    }
    return run;
  }

 private:
  std::vector<Level> levels_for(const std::vector<int>& coarse) const {
    std::vector<Level> levels{
        level_above(ensemble_, strata_, goal_.modes, nullptr, Level::control, false)};
    for (int i = 0; i <= length(coarse); ++i) {
      const bool is_top = i == length(coarse);
      const int order = is_top ? choice_.order : coarse[i];
      Level level =
          level_above(ensemble_, strata_, goal_.modes, &levels.back(), order, single_ && !is_top);
      level.pilot = i == 0 ? fits_[order].residual
                           : moments_of(choice_.pilot.at(order) - choice_.pilot.at(coarse[i - 1]));
      const double sightings = resonances_->samples_needed(levels.back().order, order);
      level.target =
          std::max(level.target, long(std::min(sightings, resonance_seconds / level.cost)));
      levels.push_back(std::move(level));
    }
    levels[0].pilot = fits_[levels[1].order].control;
    if (ensemble_.packing.has_known_density) levels[0].target = 0;
    return levels;
  }

  RealVector counts(const std::vector<Level>& levels) const {
    std::vector<RealVector> variances;
    RealVector costs;
    for (const Level& level : levels) {
      costs.push_back(level.cost);
      RealVector& row = variances.emplace_back(tolerances_.size());
      for (int mode = 0; mode <= goal_.modes && level.target > 0; ++mode)
        row[mode] = level.variance(mode);
    }
    return optimal_counts(variances, costs, tolerances_);
  }

  /// Tries every rising list of coarse orders that starts with `coarse`.
  void search(std::vector<int>& coarse) {
    std::vector<Level> levels = levels_for(coarse);
    const RealVector needed = counts(levels);
    double cost = 0;
    for (int l = 0; l < length(levels); ++l)
      cost += levels[l].cost * std::max(needed[l], double(levels[l].target));
    if (best_.empty() || cost < best_cost_) best_cost_ = cost, best_ = std::move(levels);
    if (length(coarse) == most_coarse_levels || goal_.most_samples < 4 * base_samples) return;
    const int highest = std::min(choice_.order - (single_ ? 0 : 1), highest_coarse_order);
    for (int order = coarse.empty() ? 0 : coarse.back() + 1; order <= highest; ++order) {
      coarse.push_back(order);
      search(coarse);
      coarse.pop_back();
    }
  }

  const Ensemble& ensemble_;
  const Strata& strata_;
  const Goal& goal_;
  const OrderChoice& choice_;
  bool single_;
  Control control_;
  RealVector tolerances_;
  std::optional<Resonances> resonances_;
  std::vector<Fit> fits_;
  std::vector<Level> best_;
  double best_cost_ = 0;
};

}  // namespace

Run plan_run(const Ensemble& ensemble, const Goal& goal, int threads) {
  if (!goal.is_plain()) {
    const double usual_cost = solve_cost(ensemble, /*order=*/2, goal.modes, false);
    const Strata strata = choose_strata(ensemble, goal, usual_cost);
    const OrderChoice choice = choose_order(ensemble, strata, goal, threads);
    return Planner(ensemble, strata, goal, choice).plan(threads);
  }
  Run run;
  int order = goal.order.value_or(0);
  if (!goal.order) {
    const OrderChoice choice = choose_order(ensemble, run.strata, goal, threads);
    order = choice.order;
    run.truncation = choice.truncation;
  }
  FoldyLax<double>::require_room(ensemble.filling().mean_count(), order, goal.modes);
  run.levels = {level_above(ensemble, run.strata, goal.modes, nullptr, order, false)};
  run.levels[0].target = goal.samples;
  return run;
}

Run tighten_run(const Ensemble& ensemble, Run run, const Goal& goal, int threads) {
  if (goal.order || goal.is_plain()) return run;
  const OrderChoice choice = choose_order(ensemble, run.strata, goal, threads);
  if (choice.order <= run.order()) return run;
  Level added =
      level_above(ensemble, run.strata, goal.modes, &run.levels.back(), choice.order, false);
  added.pilot = moments_of(choice.pilot.at(choice.order) - choice.pilot.at(run.order()));
  run.levels.push_back(std::move(added));
  run.truncation = choice.truncation;
  return run;
}

}  // namespace meanwave
