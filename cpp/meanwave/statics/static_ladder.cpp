#include "meanwave/statics/static_ladder.hpp"

#include <list>
#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/solvers/truncation_error.hpp"
#include "meanwave/statics/static_equations.hpp"

namespace meanwave {
namespace {

/// The first three are always solved. On a hexagonal lattice no order below 5 changes anything.
constexpr int static_orders[] = {3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 140, largest_order};
constexpr double tolerated_layout_error = 1e-3;
/// Modelled seconds. The default tolerance is pursued while a solve is brief. Once two orders have
/// been solved, no solve is started that would take longer than the longest.
constexpr double brief_solve = 0.5, longest_solve = 100;
/// The shares of the tolerance that the solver, and the neglected contacts, may use up.
constexpr double solver_share = 0.5, contact_share = 0.25;

// `benchmarks/static_errors.py tolerance` tests the constants of the error estimate.
/// The contact correction errs with either sign, so the error is never put far below the change.
constexpr double least_change_share = 0.5;
/// The error falls at least as this power of the order.
constexpr double usual_power = 2;
/// At an extreme contrast it falls more slowly and less evenly, so the estimate gets a margin.
constexpr double slow_power = 1, slow_margin = 2;
/// The power at which the error of a pair that all but touches falls.
constexpr double touching_power = 0.5;

/// A layout of so many particles takes its order from pieces of this many.
constexpr int large_layout = 2500, piece_particles = 400;

struct Piece {
  Composite composite;
  Configuration layout = {};
  std::optional<Windows> windows = {};
};

/// The particles nearest to one of them, each as a kind of its own.
Piece piece_around(int middle, const Composite& composite, const Configuration& whole) {
  std::vector<int> nearest(whole.size());
  std::iota(nearest.begin(), nearest.end(), 0);
  std::ranges::partial_sort(nearest, nearest.begin() + piece_particles, {}, [&](int j) {
    return (whole.positions[j] - whole.positions[middle]).squared_length();
  });
  Piece piece{{composite.host, {}}};
  for (const int j : std::span(nearest).first(piece_particles)) {
    piece.layout.add(whole.positions[j], piece.layout.size());
    piece.composite.inclusions.push_back(composite.inclusions[whole.kinds[j]]);
  }
  return piece;
}

/// Of the particles that count, the one in the densest place and the largest one. High orders
/// matter most around those.
std::array<int, 2> hardest_particles(const Configuration& whole, const RealVector& radii,
                                     const Windows& windows) {
  const RealVector weights = windows.fractions();
  std::vector<int> counted;
  for (int j = 0; j < whole.size(); ++j) {
    if (weights[j] > 0) counted.push_back(j);
  }
  const auto radius = [&](int j) { return radii[whole.kinds[j]]; };
  RealVector covered(whole.size());
  const double reach = std::sqrt(piece_particles) / 2 * median_radius(whole, radii);
  whole.for_each_pair(reach, [&](int i, int j, double) {
    covered[i] += square(radius(j)), covered[j] += square(radius(i));
  });
  return {std::ranges::max(counted, {}, [&](int j) { return covered[j]; }),
          std::ranges::max(counted, {}, radius)};
}

}  // namespace

double tolerated_static_error(const ClusterOptions& options, bool is_cell) {
  return is_cell || !options.has_default_tolerance() ? options.tolerated_error()
                                                     : tolerated_layout_error;
}

StaticLadder::StaticLadder(Statics problem, const Composite& composite,
                           const Configuration& configuration, const Windows* windows,
                           const ClusterOptions& options)
    : problem_(problem),
      composite_(composite),
      configuration_(configuration),
      windows_(windows),
      options_(options),
      size_(problem, configuration, composite.radii()),
      needed_(options.has_default_tolerance() ? tolerated_static_error(options, !windows)
                                              : options.tolerance) {}

StaticSolution StaticLadder::solve() {
  if (options_.order) return solve_at(*options_.order, aim_at(*options_.order));
  const std::optional<Choice> choice = order_from_pieces();
  if (!choice || !is_affordable(choice->order, needed_))
    return climb(std::bind_front(&StaticLadder::solve_at, this));
  StaticSolution solution = solve_at(choice->order, needed_);
  solution.truncation_error = choice->error;
  return solution;
}

StaticSolution StaticLadder::climb(const std::function<StaticSolution(int, double)>& solve_order) {
  const RealVector depths = contact_depths(configuration_, composite_.radii());
  const double depth = depths.empty() ? 0 : std::ranges::min(depths);
  const bool is_extreme = composite_.is_extreme(problem_);
  std::optional<StaticSolution> last;
  double earlier_estimate = 0;  // the error can stall for a step, so the step before counts too
  double contact_error =
      0;  // the error that stays once the contacts' own orders can rise no further
  for (const int order : static_orders) {
    const double aim = aim_at(order);
    if (tried_.size() >= 3 && last->truncation_error <= std::max(aim, contact_error)) break;
    if (tried_.size() >= 2 && !is_affordable(order, aim)) break;
    StaticSolution solution = solve_order(order, aim);
    tried_.emplace_back(order, solution.moduli);
    if (last) {
      const double change = relative_change(solution.moduli, last->moduli);
      const int before = finest_contact_order(last->highest, 0);
      if (before < largest_order && finest_contact_order(solution.highest, 0) == largest_order)
        contact_error =
            truncation_error(change, order_gain(before, largest_order, touching_power, depth));
      const double gain =
          order_gain(last->order, order, is_extreme ? slow_power : usual_power, depth);
      const double estimate =
          (is_extreme ? slow_margin : 1) * truncation_error(change, gain, least_change_share);
      solution.truncation_error = std::max(estimate, earlier_estimate / gain);
      earlier_estimate = estimate;
    }
    last = std::move(solution);
  }
  last->truncation_error = std::max(last->truncation_error, contact_error);
  return std::move(*last);
}

StaticLadder::Choice StaticLadder::sufficient_order(const StaticSolution& last) const {
  Choice choice{last.order, last.truncation_error};
  for (auto lower = tried_.rbegin(); lower != tried_.rend(); ++lower) {
    const double error = std::max(choice.error, relative_change(lower->second, last.moduli));
    if (error > needed_) break;
    choice = {lower->first, error};
  }
  return choice;
}

// The pieces average over fewer particles than the whole, so the error of their mean is the larger.
std::optional<StaticLadder::Choice> StaticLadder::order_from_pieces() {
  if (!windows_ || configuration_.size() < large_layout) return {};
  // At an extreme contrast a low order can resonate falsely in one place, which pieces would miss.
  if (composite_.is_extreme(problem_)) return {};
  ClusterOptions options = options_;
  options.tolerance = needed_, options.is_tolerance_given = true;
  std::list<Piece> pieces;
  std::vector<StaticLadder> ladders;
  for (const int middle : hardest_particles(configuration_, composite_.radii(), *windows_)) {
    Piece& piece = pieces.emplace_back(piece_around(middle, composite_, configuration_));
    try {
      piece.windows.emplace(piece.layout, piece.composite.radii());
    } catch (const InputError&) {  // it is too small beside its largest particle
      return {};
    }
    ladders.emplace_back(problem_, piece.composite, piece.layout, &*piece.windows, options);
  }
  const auto mean_of_pieces = [&](int order, double aim) {
    StaticSolution mean = ladders[0].solve_at(order, aim);
    mean.moduli = (mean.moduli + ladders[1].solve_at(order, aim).moduli) / 2;
    return mean;
  };
  const StaticSolution finest = ladders[1].climb(mean_of_pieces);
  amplification_ = std::max(ladders[0].amplification_, ladders[1].amplification_);
  return ladders[1].sufficient_order(finest);
}

RealMatrix StaticLadder::errors(const StaticSolution& solution) const {
  if (!windows_) return RealMatrix::Zero(solution.moduli.rows(), solution.moduli.cols());
  const StaticScene scene(problem_, composite_, least_static_order);
  return windows_->errors(Loads(scene, configuration_), solution.particles);
}

double StaticLadder::aim_at(int order) const {
  const bool is_brief = size_.seconds(fidelity(order, options_.tolerance)) < brief_solve;
  return is_brief ? options_.tolerance : needed_;
}

Fidelity StaticLadder::fidelity(int order, double aim) const {
  return size_.fidelity(order, solver_share * aim / amplification_, options_.solver);
}

bool StaticLadder::is_affordable(int order, double aim) const {
  try {
    size_.require_room(fidelity(order, aim), /*with_solutions=*/true);
  } catch (const TooLargeError&) {
    return false;
  }
  return tried_.empty() || size_.seconds(fidelity(order, aim)) < longest_solve;
}

StaticSolution StaticLadder::solve_at(int order, double aim) {
  const Fidelity chosen = fidelity(order, aim);
  size_.require_room(chosen, /*with_solutions=*/true);
  StaticSolution solution{order, size_.highest_order(chosen)};
  const StaticSolver solver(problem_, composite_, chosen, solution.highest,
                            contact_share * aim / amplification_);
  const Loads loads(solver.scene(), configuration_);
  const LoadMatrix sum = solver.solve(configuration_, &solution.particles, options_.threads);
  const auto [applied, per_area] =
      windows_ ? windows_->means(loads, solution.particles)
               : Windows::Means{LoadMatrix::Identity(loads.size(), loads.size()),
                                sum / configuration_.lattice->area()};
  solution.moduli = loads.moduli(applied, per_area);
  solution.mean_strain = loads.mean_strain(applied, per_area);
  const double ratio = std::abs(solution.moduli(0, 0) / loads.host_moduli()(0, 0));
  amplification_ = std::clamp(std::max(ratio, 1 / ratio) / 2, 1.0, 1e6);
  return solution;
}

}  // namespace meanwave
