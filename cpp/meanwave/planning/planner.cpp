#include "meanwave/planning/planner.hpp"

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/planning/top_level.hpp"

namespace meanwave {
namespace {

/// A long run spends this share of its time on a second pilot. A few samples miss the rare close
/// pairs that hold most of the variance between high orders.
constexpr double pilot_share = 0.04, most_pilot_samples = 1000;
/// So many settle the mix of the control variate's four features.
constexpr int most_control_samples = 600;
/// No level spends longer than this on resonances that it has not yet met.
constexpr double resonance_seconds = 2;

/// A fidelity that a level might have, and the modelled seconds of one solve.
struct Candidate {
  Fidelity fidelity;
  double cost;
};

Candidate priced(const Pilot& pilot, const Fidelity& fidelity) {
  return {fidelity, pilot.cost(fidelity)};
}

/// A level that is not the difference between two solves.
Level base_level(const PlannedQuantity& quantity, const Strata& strata, const Candidate& solve) {
  const Ensemble& ensemble = quantity.costliest();
  Level level{solve.fidelity};
  const double draw_cost = ensemble.packing.quickest(strata.has_quick_draws).cost;
  level.cost = double(strata.block) * draw_cost + strata.solves * solve.cost;
  level.target = telling_samples(ensemble, strata, base_samples, base_samples);
  level.moments = Moments::with_tails(quantity.traits().values);
  return level;
}

/// The level that samples F(upper) − F(lower).
Level difference_level(const PlannedQuantity& quantity, const Strata& strata, TopLevel& top,
                       Candidate upper, const Candidate& lower) {
  if (!top.pilot.shares_factors(upper.fidelity, lower.fidelity)) upper.cost += lower.cost;
  Level level = base_level(quantity, strata, upper);
  level.target = telling_samples(quantity.costliest(), strata, top.rules.fewest_differences,
                                 difference_samples);
  const ComplexMatrix& finer = top.pilot.at(upper.fidelity);
  level.pilot = moments_of(finer - top.pilot.at(lower.fidelity));
  return level;
}

/// A run that holds what the pilot has found, and no level yet.
Run run_for(const PlannedQuantity& quantity, const Strata& strata, TopLevel& top) {
  Run run{.truncation = top.truncation, .strata = strata};
  if (const PlannedQuantity::Traits traits = quantity.traits(); traits.is_centred)
    run.centres = moments_of(top.pilot.at(top.fidelity).topRows(traits.judged)).mean;
  return run;
}

/// Finds the cheapest levels up to a given top.
class LevelChooser {
 public:
  LevelChooser(const PlannedQuantity& quantity, const Strata& strata, const Goal& goal,
               TopLevel& top)
      : quantity_(quantity),
        strata_(strata),
        goal_(goal),
        top_(top),
        control_(quantity.control_features(top.fidelity.order)) {
    const Moments moments = moments_of(top.pilot.at(top.fidelity));
    ComplexVector sizes;
    for (int i = 0; i < quantity.traits().judged; ++i) {
      sizes.push_back(
          std::sqrt(std::norm(moments.mean[i]) + moments.variance(i) / double(moments.count)));
    }
    tolerances_ = goal.tolerances(sizes);
    for (int i = 0; i < length(tolerances_); ++i)
      tolerances_[i] = top.rules.planned_error(tolerances_[i], std::sqrt(moments.variance(i)));
    resonances_ = quantity.resonances(top.fidelity.order, tolerances_);
    find_candidates();
    const ComplexMatrix features = control_ ? top.pilot.features(*control_) : ComplexMatrix();
    for (const Candidate& candidate : candidates_) {
      const ComplexMatrix& values = top.pilot.at(candidate.fidelity);
      fits_[candidate.fidelity] =
          control_ ? fit_control(features, values) : ControlFit{.residual = moments_of(values)};
    }
    std::ranges::stable_sort(candidates_.begin(), candidates_.end() - 1, {}, &Candidate::cost);
    std::vector<int> coarse;
    search(coarse);
  }

  /// What the best levels would cost.
  double seconds() const { return best_cost_; }

  Run plan(int threads) {
    Run run = run_for(quantity_, strata_, top_);
    run.levels = best_;
    if (control_) settle_control(run, threads);
    run.levels[run.control_mix.empty() ? 0 : 1].pilot =
        Moments();  // it has enough samples of its own
    return run;
  }

 private:
  /// What might serve as a coarse level, from the highest order down, and then the top.
  void find_candidates() {
    const SearchRules& rules = top_.rules;
    const Candidate finest = priced(top_.pilot, top_.fidelity);
    const int top = finest.fidelity.order;
    const bool holds_lower = finest.fidelity.holds_lower_orders(),
               single = quantity_.suits_single_precision();
    const auto consider = [&](const Candidate& candidate) {
      if (goal_.most_samples >= 4 * base_samples &&
          candidate.cost < finest.cost * (holds_lower ? 1 : rules.coarse_cost_share))
        candidates_.push_back(candidate);
    };
    const int highest = std::min(top, rules.highest_coarse_order);
    const int standing_modes = quantity_.standing_modes(highest);
    for (int order = highest; order >= rules.lowest_coarse_order; --order) {
      const Fidelity dense{order, single, 0, rules.has_contacts},
          real{order, single, 0, rules.has_contacts, standing_modes},
          loose{order, false, rules.coarse_tolerance, rules.has_contacts};
      consider(std::ranges::min(
          {priced(top_.pilot, dense), priced(top_.pilot, real), priced(top_.pilot, loose)}, {},
          &Candidate::cost));
    }
    for (const double tolerance :
         holds_lower ? rules.trimming_tolerances : rules.loose_tolerances) {
      const Fidelity loose{top, false, tolerance};
      if (!holds_lower) {
        consider(priced(top_.pilot, loose));
      } else if (const auto seconds = top_.pilot.cost_as_one_box(loose)) {
        consider({loose, *seconds});
      }
    }
    candidates_.push_back(finest);
  }

  std::vector<Level> levels_for(std::vector<int> chosen) const {
    chosen.push_back(length(candidates_) - 1);
    const Candidate& base = candidates_[chosen[0]];
    std::vector<Level> levels;
    if (control_) {
      levels.push_back(base_level(quantity_, strata_, priced(top_.pilot, {})));
      levels[0].pilot = fits_.at(base.fidelity).control;
      if (quantity_.costliest().packing.has_known_density) levels[0].target = 0;
    }
    for (int i = 0; i < length(chosen); ++i) {
      Level level = i == 0 ? base_level(quantity_, strata_, base)
                           : difference_level(quantity_, strata_, top_, candidates_[chosen[i]],
                                              candidates_[chosen[i - 1]]);
      if (i == 0) level.pilot = fits_.at(base.fidelity).residual;
      if (resonances_) {
        const int lower = i == 0 ? Fidelity::control : levels.back().order;
        const double sightings = resonances_->samples_needed(lower, level.order);
        level.target =
            std::max(level.target, Long(std::min(sightings, resonance_seconds / level.cost)));
      }
      levels.push_back(std::move(level));
    }
    return levels;
  }

  RealVector counts(const std::vector<Level>& levels) const {
    std::vector<RealVector> variances;
    RealVector costs;
    for (const Level& level : levels) {
      costs.push_back(level.cost);
      RealVector& row = variances.emplace_back(tolerances_.size());
      for (int i = 0; i < length(row) && level.target > 0; ++i) row[i] = level.variance(i);
    }
    return optimal_counts(variances, costs, tolerances_);
  }

  double seconds_for(const std::vector<Level>& levels) const {
    const RealVector needed = counts(levels);
    double sum = 0;
    for (int l = 0; l < length(levels); ++l)
      sum += levels[l].cost * std::max(needed[l], double(levels[l].target));
    return sum;
  }

  /// Tries every rising list of coarse candidates that starts with `coarse`.
  void search(std::vector<int>& coarse) {
    std::vector<Level> levels = levels_for(coarse);
    const double cost = seconds_for(levels);
    if (best_.empty() || cost < best_cost_) best_cost_ = cost, best_ = std::move(levels);
    if (length(coarse) == top_.rules.most_coarse_levels) return;
    for (int next = coarse.empty() ? 0 : coarse.back() + 1; next + 1 < length(candidates_);
         ++next) {
      coarse.push_back(next);
      search(coarse);
      coarse.pop_back();
    }
  }

  /// A fit of p features to m samples raises the variance by about p/(m − p). For a level that
  /// needs N samples, m = p + √(pN) is then the cheapest, if a sample of the fit costs as much as
  /// one of the level.
  void settle_control(Run& run, int threads) const {
    Level &control = run.levels[0], &base = run.levels[1];
    ControlFit fit = fits_.at(base);
    const double count = counts(run.levels)[1];
    const int samples = int(std::min<double>(
        Control::features + std::sqrt(Control::features * count), most_control_samples));
    Moments whole = moments_of(top_.pilot.at(base));
    if (samples > 1.5 * double(fit.residual.count)) {
      Pilot larger(quantity_, strata_, samples, threads);
      fit = fit_control(larger.features(*control_), larger.at(base));
      whole = moments_of(larger.at(base));
    }
    control.pilot = fit.control;
    const Ensemble& ensemble = quantity_.costliest();
    if (ensemble.packing.has_known_density) {
      control.moments.mean = control_->mixed(fit.mix).mean(ensemble.filling());
    } else if (samples == most_control_samples && !repays(control, base, fit.residual, whole)) {
      run.levels.erase(run.levels.begin());
      return;
    }
    run.control_mix = fit.mix, run.control_order = top_.fidelity.order;
  }

  /// Whether a control variate whose mean must be sampled saves more than it costs. It does not if
  /// resonances hold most of the variance, which only the largest fit is likely to see.
  bool repays(const Level& control, Level base, const Moments& residual,
              const Moments& whole) const {
    base.pilot = whole;
    const double without = seconds_for({base});
    base.pilot = residual;
    return seconds_for({control, base}) < without;
  }

  const PlannedQuantity& quantity_;
  const Strata& strata_;
  const Goal& goal_;
  TopLevel& top_;
  std::optional<Control> control_;
  std::optional<Resonances> resonances_;
  RealVector tolerances_;              ///< of the judged values
  std::vector<Candidate> candidates_;  ///< by rising cost
  std::map<Fidelity, ControlFit> fits_;
  std::vector<Level> best_;
  double best_cost_ = 0;
};

/// One level. A given order is solved to about nine digits.
Run plain_run(const PlannedQuantity& quantity, const Goal& goal, int threads) {
  Run run;
  Candidate solve{};
  if (!goal.order || quantity.traits().is_centred) {
    TopLevel top = choose_top(quantity, {}, goal, threads);
    run = run_for(quantity, {}, top), solve = priced(top.pilot, top.fidelity);
  }
  if (goal.order) {
    const SystemSize size = quantity.size({*goal.order}, nullptr);
    solve.fidelity = size.faster(*goal.order, cluster_tolerance);
    solve.cost = size.seconds(solve.fidelity);
  }
  run.levels = {base_level(quantity, {}, solve)};
  run.levels[0].target = goal.samples;
  if (quantity.traits().keeps_plain_samples) run.levels[0].groups = Level::every_sample;
  quantity.require_room(run);
  return run;
}

}  // namespace

Run PlannedQuantity::plan(const Goal& goal, int threads) const {
  if (goal.is_plain()) return plain_run(*this, goal, threads);
  Strata blocks = strata(goal);
  blocks.has_quick_draws = true;  // only a plain run must draw what draw_cluster does
  const bool has_contacts = !goal.order && blocks.species.empty() && suits_contacts();
  TopLevel top =
      choose_top(*this, blocks, goal, threads, {.order = 0, .has_contacts = has_contacts});
  LevelChooser first(*this, blocks, goal, top);
  const double affordable =
      pilot_share * first.seconds() / top.pilot.cost(top.fidelity) / blocks.solves;
  if (affordable < 2 * top.pilot.samples() || !top.pilot.shares_factors(top.fidelity, {0}))
    return first.plan(threads);
  TopLevel surer{top.rules,
                 Pilot(*this, blocks, int(std::min(affordable, most_pilot_samples)), threads),
                 top.fidelity, top.truncation};
  return LevelChooser(*this, blocks, goal, surer).plan(threads);
}

Run PlannedQuantity::tighten(Run run, const Goal& goal, int threads) const {
  if (goal.is_plain()) return run;
  const Fidelity old = run.levels.back();
  TopLevel top = choose_top(*this, run.strata, goal, threads, old);
  if (!top.fidelity.is_finer_than(old)) return run;
  run.levels.push_back(difference_level(*this, run.strata, top, priced(top.pilot, top.fidelity),
                                        priced(top.pilot, old)));
  run.truncation = top.truncation;
  return run;
}

void PlannedQuantity::require_room(const Run& run) const {
  for (const Level& level : run.levels) {
    if (level.order != Fidelity::control) size(level, nullptr).require_room(level);
  }
}

}  // namespace meanwave
