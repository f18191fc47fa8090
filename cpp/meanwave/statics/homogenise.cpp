#include "meanwave/statics/homogenise.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/solvers/truncation_error.hpp"
#include "meanwave/statics/windows.hpp"

namespace meanwave {
namespace {

constexpr int static_orders[] = {2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 140, largest_order};
constexpr double tolerated_layout_error = 1e-3;
/// In modelled seconds. The default tolerance is pursued while a solve takes less than the first,
/// and no solve after the second takes more than the other.
constexpr double brief_solve = 0.5, longest_solve = 100;
/// The share of the tolerance that the solver and the neglected contacts may each use up.
constexpr double solver_share = 0.25;
/// The contact correction errs with either sign, so the error is never put far below the change.
constexpr double least_change_share = 0.5;
/// The error falls at least as this power of the order, and at an extreme contrast as the second,
/// with a margin.
/// `benchmarks/static_errors.py tolerance` tests them.
constexpr double usual_power = 2, slow_power = 1, slow_margin = 2;
/// With a contact for each particle, no order below this one meets so fine a tolerance.
constexpr double crowded_tolerance = 3e-3;
constexpr int first_crowded_order = 3;

/// One problem, solved at one order.
struct Rung {
  int order, highest;
  LoadMatrix moduli = {}, mean_strain = {};
  std::vector<LoadedParticle> particles = {};
  RealMatrix errors = {};
  double truncation_error = 0;
};

class StaticLadder {
 public:
  StaticLadder(Statics problem, const Composite& composite, const Configuration& configuration,
               const Windows* windows, const ClusterOptions& options)
      : problem_(problem),
        composite_(composite),
        configuration_(configuration),
        windows_(windows),
        options_(options),
        size_(problem, configuration, composite.radii()),
        needed_(options.has_default_tolerance() ? tolerated_static_error(options, !windows)
                                                : options.tolerance) {}

  Rung climb() {
    if (options_.order) return solve(*options_.order, aim_at(*options_.order));
    const RealVector depths = contact_depths(configuration_, composite_.radii());
    const double depth = depths.empty() ? 0 : std::ranges::min(depths);
    const bool is_extreme = composite_.is_extreme(problem_);
    const double power = is_extreme ? slow_power : usual_power,
                 margin = is_extreme ? slow_margin : 1;
    const bool is_crowded = length(depths) >= configuration_.size();
    const int first = is_crowded && needed_ < crowded_tolerance ? first_crowded_order : 0;
    double earlier_estimate = 0;  // the error can stall for a step, so the step before counts too
    std::optional<Rung> last;
    double of_pairs = 0;  // the error that stays once the contacts' own orders can rise no further
    for (int solved = 0; const int order : static_orders) {
      if (order < first) continue;
      const double aim = aim_at(order);
      const bool is_done = solved >= 3 && last->truncation_error <= std::max(aim, of_pairs);
      if (is_done || (solved >= 2 && !is_affordable(order, aim))) break;
      Rung rung = solve(order, aim);
      if (solved++ > 0) {
        const double change = relative_change(rung.moduli, last->moduli);
        const int before = finest_contact_order(last->highest, 0);
        if (before < largest_order && finest_contact_order(rung.highest, 0) == largest_order)
          of_pairs = truncation_error(change, order_gain(before, largest_order, 0.5, depth));
        const double gain = order_gain(last->order, order, power, depth);
        const double estimate = margin * truncation_error(change, gain, least_change_share);
        rung.truncation_error = std::max(estimate, earlier_estimate / gain);
        earlier_estimate = estimate;
      }
      last = std::move(rung);
    }
    last->truncation_error = std::max(last->truncation_error, of_pairs);
    return std::move(*last);
  }

 private:
  double aim_at(int order) const {
    const bool is_brief = size_.seconds(fidelity(order, options_.tolerance)) < brief_solve;
    return is_brief ? options_.tolerance : needed_;
  }

  Fidelity fidelity(int order, double aim) const {
    return size_.fidelity(order, solver_share * aim / amplification_, options_.solver);
  }

  bool is_affordable(int order, double aim) const {
    try {
      size_.require_room(fidelity(order, aim), /*with_solutions=*/true);
    } catch (const TooLargeError&) {
      return false;
    }
    return size_.seconds(fidelity(order, aim)) < longest_solve;
  }

  Rung solve(int order, double aim) {
    const Fidelity chosen = fidelity(order, aim);
    size_.require_room(chosen, /*with_solutions=*/true);
    Rung rung{order, size_.highest_order(chosen)};
    const StaticSolver solver(problem_, composite_, chosen, rung.highest,
                              solver_share * aim / amplification_);
    const Loads loads(solver.scene(), configuration_);
    const LoadMatrix sum = solver.solve(configuration_, &rung.particles, options_.threads);
    const auto [applied, per_area] =
        windows_ ? windows_->means(loads, rung.particles)
                 : Windows::Means{LoadMatrix::Identity(loads.size(), loads.size()),
                                  sum / configuration_.lattice->area()};
    rung.moduli = loads.moduli(applied, per_area);
    rung.mean_strain = loads.mean_strain(applied, per_area);
    rung.errors = windows_ ? windows_->errors(loads, rung.particles)
                           : RealMatrix::Zero(loads.size(), loads.size());
    const double ratio = std::abs(rung.moduli(0, 0) / loads.host_moduli()(0, 0));
    amplification_ = std::clamp(std::max(ratio, 1 / ratio) / 2, 1.0, 1e6);
    return rung;
  }

  Statics problem_;
  const Composite& composite_;
  const Configuration& configuration_;
  const Windows* windows_;
  const ClusterOptions& options_;
  StaticSize size_;
  double needed_;
  /// Of an error in the polarisation, where the moduli are far from the host's.
  double amplification_ = 1;
};

RealVector fractions_by_kind(const Composite& composite, const Configuration& configuration,
                             const Windows* windows) {
  RealVector fractions(composite.inclusions.size());
  const RealVector weighted = windows ? windows->fractions() : RealVector();
  for (int j = 0; j < configuration.size(); ++j) {
    const int kind = configuration.kinds[j];
    fractions[kind] +=
        windows ? weighted[j]
                : pi * square(composite.inclusions[kind].radius()) / configuration.lattice->area();
  }
  return fractions;
}

}  // namespace

MeanProperties::MeanProperties(const Composite& composite, const RealVector& fractions)
    : density(composite.host.density), axial_density(density) {
  const Phase& host = composite.host;
  Complex compliance = 1.0 / host.bulk;
  for (int kind = 0; kind < length(fractions); ++kind) {
    const Inclusion& inclusion = composite.inclusions[kind];
    const Phase inside = inclusion.equivalent();
    fraction += fractions[kind];
    density += fractions[kind] * (inside.density - host.density);
    axial_density += fractions[kind] * (inclusion.axial_density() - host.density);
    if (!host.is_solid()) compliance += fractions[kind] * (1.0 / inside.bulk - 1.0 / host.bulk);
  }
  bulk_modulus = 1.0 / compliance;
}

double tolerated_static_error(const ClusterOptions& options, bool is_cell) {
  return is_cell || !options.has_default_tolerance() ? options.tolerated_error()
                                                     : tolerated_layout_error;
}

std::span<const int> tensor_indices(Statics problem) {
  static constexpr int of_plane[] = {0, 1, 2, 5}, of_antiplane[] = {4, 3};
  if (problem == Statics::antiplane) return of_antiplane;
  return std::span(of_plane).first(problem == Statics::plane ? 4 : 2);
}

Homogenised homogenise(const Composite& composite, const Configuration& configuration,
                       const ClusterOptions& options) {
  std::optional<Windows> found;
  if (!configuration.lattice) found.emplace(configuration, composite.radii());
  const Windows* windows = found ? &*found : nullptr;
  Homogenised result{{composite, fractions_by_kind(composite, configuration, windows)}};
  const bool is_solid = composite.host.is_solid();
  const int size = is_solid ? 6 : 2;
  result.tensor.setZero(size, size), result.errors.setZero(size, size);
  result.stresses.setZero(is_solid ? size * configuration.size() : 0, size);
  for (const Statics problem : composite.problems()) {
    const Rung rung = StaticLadder(problem, composite, configuration, windows, options).climb();
    result.order = std::max(result.order, rung.highest);
    result.truncation_error = std::max(result.truncation_error, rung.truncation_error);
    const std::span<const int> at = tensor_indices(problem);
    result.tensor(at, at) = rung.moduli, result.errors(at, at) = rung.errors;
    const LoadMatrix per_strain = inverse_of(rung.mean_strain);
    for (int j = 0; is_solid && j < configuration.size(); ++j)
      result.stresses.middleRows(size * j, size)(at, at) =
          rung.particles[j].stress.lazyProduct(per_strain);
  }
  if (!is_solid) {  // the moduli are the inverse of the density
    result.tensor = inverse_of(result.tensor);
    const RealMatrix squares = result.tensor.cwiseAbs2();
    result.errors = (squares * result.errors.cwiseAbs2() * squares).cwiseSqrt();
  }
  return result;
}

}  // namespace meanwave
