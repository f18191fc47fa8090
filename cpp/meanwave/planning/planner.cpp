#include "meanwave/planning/planner.hpp"

#include "meanwave/planning/resonances.hpp"
#include "meanwave/planning/truncation.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

// A variance from fewer samples than these would make the error bars too narrow too often.
constexpr int base_samples = 64, difference_samples = 24, fewest_difference_samples = 6;
constexpr int highest_coarse_order = 12, most_coarse_levels = 4;
/// Coarse levels of the hierarchical solver. Most particles then have order 1 or 2, and close pairs
/// more.
constexpr double loose_tolerances[] = {0.05, 0.01};
/// With contacts, each coarse order costs the pilot a solve, and few are needed.
constexpr int highest_coarse_contact_order = 3;
constexpr double loose_contact_tolerance = 0.01;
/// Below a hierarchical top, each candidate costs the pilot a solve, so it must save this much.
constexpr double coarse_cost_share = 0.6;
/// The features are nearly collinear, and this ridge keeps their mix from fitting noise.
constexpr double control_ridge = 0.01;
/// A long run spends this share of its time on a second pilot. A few samples miss the rare close
/// pairs that hold most of the variance between high orders.
constexpr double pilot_share = 0.04, most_pilot_samples = 1000;
/// No level spends longer than this on resonances that it has not yet met.
constexpr double resonance_seconds = 2;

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
  return ensemble.nests_orders() && std::abs(k) * smallest > smallest_ka &&
         std::abs(k) * largest < largest_ka && size < largest_kr &&
         k.imag() * ensemble.filling().radius < most_nepers &&
         weakest * std::abs(k) * smallest > weakest_border;
}

/// `solving` is the cost of one configuration, at this fidelity and the one below.
Level make_level(const Ensemble& ensemble, const Strata& strata, int modes,
                 const Fidelity& fidelity, double solving, bool is_difference) {
  Level level{fidelity};
  level.cost = double(strata.block) * ensemble.packing.cost + strata.solves * solving;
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
  Planner(const Ensemble& ensemble, const Strata& strata, const Goal& goal, TopChoice& choice)
      : ensemble_(ensemble),
        strata_(strata),
        goal_(goal),
        choice_(choice),
        control_(ensemble, choice.fidelity.order, goal.modes) {
    const Moments top = moments_of(choice.pilot.at(choice.fidelity));
    for (int mode = 0; mode <= goal.modes; ++mode) {
      tolerances_.push_back(goal.tolerance(
          std::sqrt(std::norm(top.mean[mode]) + top.variance(mode) / double(top.count))));
    }
    const double tightest = std::min(tolerances_[0], tolerances_[std::min(goal.modes, 1)]);
    resonances_.emplace(ensemble, choice.fidelity.order, tightest);
    const ComplexMatrix features = choice.pilot.features(control_);
    const std::vector<Fidelity> fidelities = candidates();
    for (const Fidelity& fidelity : fidelities) {
      rungs_.push_back({fidelity, choice.pilot.cost(fidelity),
                        fit_control(features, choice.pilot.at(fidelity))});
    }
    std::ranges::stable_sort(rungs_.begin(), rungs_.end() - 1, {}, &Rung::cost);
    std::vector<int> coarse;
    search(coarse);
  }

  /// What the best levels would cost.
  double seconds() const { return best_cost_; }

  Run plan(int threads) {
    Run run{best_, {}, choice_.fidelity.order, choice_.truncation, strata_};
    Level &control = run.levels[0], &base = run.levels[1];
    Fit fit = std::ranges::find(rungs_, Fidelity(base), &Rung::fidelity)->fit;
    // A long run repays a better fit, from an eighth of its samples or less. 600 settle four
    // features.
    const int samples = int(
        std::clamp(std::max(counts(run.levels)[1] / 24, std::min(counts(run.levels)[1] / 8, 32.0)),
                   0.0, 600.0));
    if (samples > 1.5 * double(fit.residual.count)) {
      Pilot larger(ensemble_, strata_, goal_.modes, samples, threads);
      fit = fit_control(larger.features(control_), larger.at(base));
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
  struct Rung {
    Fidelity fidelity;
    double cost;
    Fit fit;
  };

  /// What might serve as a coarse level, from the highest dense order down, and then the top.
  std::vector<Fidelity> candidates() const {
    const Fidelity& top = choice_.fidelity;
    const double worthwhile =
        choice_.pilot.cost(top) * (top.is_hierarchical() ? coarse_cost_share : 1);
    std::vector<Fidelity> found;
    const auto consider = [&](Fidelity fidelity) {
      if (choice_.pilot.cost(fidelity) < worthwhile) found.push_back(fidelity);
    };
    if (goal_.most_samples >= 4 * base_samples) {
      const bool single = suits_single_precision(ensemble_, goal_.modes);
      for (int order = std::min(top.order, highest_coarse_order); order >= 0; --order) {
        if (!top.has_contacts) {
          consider({order, single});
        } else if (order > 0 && order < top.order && order <= highest_coarse_contact_order) {
          const Fidelity dense{order, single, 0, true},
              loose{order, false, loose_contact_tolerance, true};
          consider(choice_.pilot.cost(dense) < choice_.pilot.cost(loose) ? dense : loose);
        }
      }
      if (top.is_hierarchical() && !top.has_contacts) {
        for (const double tolerance : loose_tolerances) consider({top.order, false, tolerance});
      }
    }
    found.push_back(top);
    return found;
  }

  std::vector<Level> levels_for(std::vector<int> chosen) const {
    chosen.push_back(length(rungs_) - 1);
    std::vector<Level> levels{
        make_level(ensemble_, strata_, goal_.modes, {}, choice_.pilot.cost({}), false)};
    for (int i = 0; i < length(chosen); ++i) {
      const Rung &rung = rungs_[chosen[i]], *lower = i > 0 ? &rungs_[chosen[i - 1]] : nullptr;
      const double solving =
          rung.cost +
          (lower && !shares_factors(ensemble_, rung.fidelity, lower->fidelity) ? lower->cost : 0);
      Level level = make_level(ensemble_, strata_, goal_.modes, rung.fidelity, solving, i > 0);
      level.pilot =
          lower ? moments_of(choice_.pilot.at(rung.fidelity) - choice_.pilot.at(lower->fidelity))
                : rung.fit.residual;
      const double sightings = resonances_->samples_needed(levels.back().order, level.order);
      level.target =
          std::max(level.target, Long(std::min(sightings, resonance_seconds / level.cost)));
      levels.push_back(std::move(level));
    }
    levels[0].pilot = rungs_[chosen[0]].fit.control;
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

  /// Tries every rising list of coarse rungs that starts with `coarse`.
  void search(std::vector<int>& coarse) {
    std::vector<Level> levels = levels_for(coarse);
    const RealVector needed = counts(levels);
    double cost = 0;
    for (int l = 0; l < length(levels); ++l)
      cost += levels[l].cost * std::max(needed[l], double(levels[l].target));
    if (best_.empty() || cost < best_cost_) best_cost_ = cost, best_ = std::move(levels);
    if (length(coarse) == most_coarse_levels) return;
    for (int rung = coarse.empty() ? 0 : coarse.back() + 1; rung + 1 < length(rungs_); ++rung) {
      coarse.push_back(rung);
      search(coarse);
      coarse.pop_back();
    }
  }

  const Ensemble& ensemble_;
  const Strata& strata_;
  const Goal& goal_;
  TopChoice& choice_;
  Control control_;
  RealVector tolerances_;
  std::optional<Resonances> resonances_;
  std::vector<Rung> rungs_;  ///< by rising cost
  std::vector<Level> best_;
  double best_cost_ = 0;
};

}  // namespace

Run plan_run(const Ensemble& ensemble, const Goal& goal, int threads) {
  if (!goal.is_plain()) {
    const Fidelity usual = ensemble.exact_fidelity(/*order=*/2, goal.modes);
    const Strata strata =
        choose_strata(ensemble, goal, ensemble.system_size(usual, goal.modes).seconds(usual));
    TopChoice choice =
        choose_top(ensemble, strata, goal, threads, suits_contacts(ensemble, strata, goal));
    Planner first(ensemble, strata, goal, choice);
    const double affordable =
        pilot_share * first.seconds() / choice.pilot.cost(choice.fidelity) / strata.solves;
    if (affordable < 2 * choice.pilot.samples() || !shares_factors(ensemble, choice.fidelity, {0}))
      return first.plan(threads);
    TopChoice surer{
        Pilot(ensemble, strata, goal.modes, int(std::min(affordable, most_pilot_samples)), threads),
        choice.fidelity, choice.truncation};
    return Planner(ensemble, strata, goal, surer).plan(threads);
  }
  Run run;
  Fidelity fidelity = ensemble.exact_fidelity(goal.order.value_or(0), goal.modes);
  double cost = ensemble.system_size(fidelity, goal.modes).seconds(fidelity);
  if (!goal.order) {
    const TopChoice choice = choose_top(ensemble, run.strata, goal, threads);
    fidelity = choice.fidelity, cost = choice.pilot.cost(fidelity);
    run.truncation = choice.truncation;
  }
  ensemble.require_room(fidelity, goal.modes);
  run.levels = {make_level(ensemble, run.strata, goal.modes, fidelity, cost, false)};
  run.levels[0].target = goal.samples;
  return run;
}

int plain_order(const Ensemble& ensemble, const Goal& goal, int threads) {
  if (goal.order) return *goal.order;
  return plan_run(ensemble, {.modes = 4, .samples = goal.samples}, threads).order();
}

Run tighten_run(const Ensemble& ensemble, Run run, const Goal& goal, int threads) {
  const Fidelity old = run.levels.back();
  if (goal.is_plain() || (goal.order && old.tolerance == 0)) return run;
  auto [pilot, top, truncation] = choose_top(ensemble, run.strata, goal, threads, old.has_contacts);
  top.order = std::max(top.order, old.order);
  if (!top.is_finer_than(old)) return run;
  const double solving =
      pilot.cost(top) + (shares_factors(ensemble, top, old) ? 0 : pilot.cost(old));
  Level added = make_level(ensemble, run.strata, goal.modes, top, solving, true);
  const ComplexMatrix& finer = pilot.at(top);
  added.pilot = moments_of(finer - pilot.at(old));
  run.levels.push_back(std::move(added));
  run.truncation = truncation;
  return run;
}

}  // namespace meanwave
