#include "meanwave/quantities/mean_moduli.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/packing/cells.hpp"
#include "meanwave/statics/static_equations.hpp"

namespace meanwave {
namespace {

/// The size's bias is put at this multiple of σ/√J. `benchmarks/static_errors.py bias` measures it.
constexpr double cell_bias_factor = 1;
/// Smaller cells pack unlike the bulk. Those that only show the effect of the order may.
constexpr double fewest_cell_particles = 96, fewest_pilot_particles = 40;
/// A few cells show the effect of the order, but could understate σ severalfold.
constexpr int pilot_cells = 4, spread_cells = 12;
constexpr int fewest_cells = 16, fewest_corrected_cells = 8;
constexpr int sampled_static_orders[] = {3, 4, 6, 8, 12, 16, 24, 32};
/// The shares of the tolerance that are left to the size, to the order and to the solver. The first
/// allows for a pilot that understates σ.
constexpr double size_share = 0.3, order_share = 0.4, cell_solver_share = 0.3;
/// The order's error is taken to fall as this power of it. `static_errors.py coverage` tests that.
constexpr double order_decay_power = 2.5;
/// Where the bias leaves less than this share, more cells are not worth their time.
constexpr double least_scatter_share = 0.4;
/// Cells of extreme contrast are checked to so many of the solver's tolerances, within these
/// orders.
constexpr double checked_tolerances = 20;
constexpr int first_checked_order = 6, last_checked_order = 36;

/// The size against which each value is judged. C13 may be near zero, so it takes the bulk modulus.
Eigen::VectorXd judged_sizes(const ComplexMatrix& samples) {
  Eigen::VectorXd sizes = samples.rowwise().mean().cwiseAbs();
  if (sizes.size() > 1) sizes[3] = std::max(sizes[3], sizes[0] / 2);
  return sizes;
}

class CellModuli final : public Measurement {
 public:
  CellModuli(const Composite& composite, const Fidelity& fidelity)
      : composite_(composite), fidelity_(fidelity) {
    for (const Statics problem : composite.problems())
      solvers_.push_back(solver_at(problem, fidelity.order));
  }

  const AnyScene& scene() const override { return solvers_[0].scene(); }

  /// Each problem has a system of its own.
  void measure(const Configuration& cell, System&, Eigen::VectorXcd& values) const override {
    values = values_of(cell);
  }

  Eigen::VectorXcd values_of(const Configuration& cell) const {
    const Phase& host = composite_.host;
    const Complex harmonic = checked_moduli(length(solvers_) - 1, cell).trace() / 2.0;
    if (!host.is_solid()) return Eigen::VectorXcd::Constant(1, harmonic * host.density);
    const LoadMatrix c = checked_moduli(0, cell);
    const Complex bulk = (c(0, 0) + c(1, 1) + 2.0 * c(0, 1)) / 4.0;
    const Complex shear = (c(0, 0) + c(1, 1) - 2.0 * c(0, 1) + 4.0 * c(3, 3)) / 8.0;
    Eigen::VectorXcd values(6);
    values << bulk, shear, bulk + shear, (c(0, 2) + c(1, 2)) / 2.0, c(2, 2), harmonic;
    return values / host.shear;
  }

 private:
  StaticSolver solver_at(Statics problem, int order) const {
    const auto [least, most] = std::ranges::minmax(composite_.radii());
    Fidelity fidelity = fidelity_;
    fidelity.order = order;
    return {problem, composite_, fidelity, order_by_size(order, most, least), fidelity.tolerance};
  }

  /// At an extreme contrast the contact correction can make a cell resonate falsely, and a few such
  /// cells would spoil the mean. So each cell's order then rises until two solves agree.
  LoadMatrix checked_moduli(int index, const Configuration& cell) const {
    const Statics problem = composite_.problems()[index];
    LoadMatrix moduli = solvers_[index].moduli(cell);
    if (!composite_.is_extreme(problem)) return moduli;
    int order = fidelity_.order;
    LoadMatrix lower = solver_at(problem, std::max(2 * order / 3, least_static_order)).moduli(cell);
    while (relative_change(moduli, lower) > checked_tolerances * fidelity_.tolerance &&
           order < last_checked_order) {
      order += order / 2;
      lower = std::exchange(moduli, solver_at(problem, order).moduli(cell));
    }
    return moduli;
  }

  Composite composite_;
  Fidelity fidelity_;
  std::vector<StaticSolver> solvers_;
};

Eigen::VectorXd spreads_of(const ComplexMatrix& samples) {
  const ComplexMatrix deviations = samples.colwise() - samples.rowwise().mean();
  return deviations.rowwise().norm() / std::sqrt(double(samples.cols()) - 1);
}

}  // namespace

MeanModuli::MeanModuli(Composite composite, Packing bulk, std::uint64_t seed,
                       std::optional<double> count)
    : composite_(std::move(composite)),
      bulk_(std::move(bulk)),
      seed_(seed),
      count_(count),
      small_count_(std::min(least_cell_count(bulk_.filling, fewest_pilot_particles),
                            count.value_or(INFINITY))) {}

Ensemble MeanModuli::cells_of(double count) const {
  return {.host = {}, .particles = {}, .packing = cell_packing(bulk_, count), .seed = seed_};
}

StaticSize MeanModuli::size_of(Statics problem, double count) const {
  return {problem, mean_cell(bulk_.filling, count), composite_.radii()};
}

// The hierarchical solver is the faster from a few dozen particles on.
Level MeanModuli::level_for(int order, double count, double accuracy, Long target) const {
  const double tolerance = std::clamp(cell_solver_share * accuracy, cluster_tolerance, 1e-3);
  const double packing = cells_of(count).packing.cost;
  Level level{{order, false, tolerance, /*has_contacts=*/true}, packing, target};
  for (const Statics problem : composite_.problems()) {
    const StaticSize size = size_of(problem, count);
    size.require_room(level, /*with_solutions=*/false);
    level.cost += size.seconds(level);
  }
  level.moments = Moments(composite_.host.is_solid() ? 6 : 1);
  level.cell_particles = count;
  return level;
}

ComplexMatrix MeanModuli::pilot_at(int order, int count, double accuracy, int threads) const {
  const Level level = level_for(order, small_count_, accuracy, 0);
  const CellModuli measurement(composite_, level);
  const Ensemble cells = cells_of(small_count_);
  ComplexMatrix values(level.moments.mean.size(), count);
  parallel_for(count, threads, [&](int i) {
    values.col(i) = measurement.values_of(Drawer(cells, pilot_stream)(i));
  });
  return values;
}

Run MeanModuli::plan(const Goal& goal, int threads) const {
  // Cells of the usual size scatter by about 1 %.
  const double accuracy = goal.is_plain() ? 0.01 / std::sqrt(double(goal.samples)) : goal.rtol;
  Run run;
  std::map<int, ComplexMatrix> pilots;
  const bool is_extreme = std::ranges::any_of(
      composite_.problems(), [&](Statics problem) { return composite_.is_extreme(problem); });
  int top = 0;
  for (const int order : sampled_static_orders) {
    if (order < first_checked_order && is_extreme) continue;
    const int lower = std::exchange(top, goal.order.value_or(order));
    const ComplexMatrix& values = pilots[top] = pilot_at(top, pilot_cells, accuracy, threads);
    if (goal.order) break;
    if (lower == 0) continue;
    const ComplexMatrix changes = values - pilots[lower];
    const Eigen::VectorXd errors =
        (changes.rowwise().mean().cwiseAbs() + spreads_of(changes) / std::sqrt(pilot_cells)) /
        (std::pow(double(top) / lower, order_decay_power) - 1);
    run.truncation.assign(errors.begin(), errors.end());
    if (errors.cwiseQuotient(judged_sizes(values)).maxCoeff() <= order_share * accuracy) break;
  }

  const Eigen::VectorXd sizes = judged_sizes(pilots[top]);
  const ComplexMatrix scattered =
      goal.is_plain() ? pilots[top]
                      : pilot_at(pilots.begin()->first, spread_cells, accuracy, threads);
  const double spread = spreads_of(scattered).cwiseQuotient(sizes).maxCoeff();
  const double needed =
      cell_bias_factor * spread * std::sqrt(small_count_) / (size_share * accuracy);
  const double count = count_.value_or(least_cell_count(
      bulk_.filling, goal.is_plain() ? usual_cell_count : std::max(needed, fewest_cell_particles)));
  // The first level takes the lowest order whose own error scatters less than the cells do.
  int coarse = top;
  for (auto lower = pilots.rbegin(); lower != pilots.rend() && !goal.is_plain(); ++lower) {
    const Eigen::VectorXd errors = (lower->second - pilots[top]).cwiseAbs().rowwise().maxCoeff();
    if (errors.cwiseQuotient(sizes).maxCoeff() > std::max(spread / 2, accuracy)) break;
    coarse = lower->first;
  }
  run.levels = {level_for(coarse, count, accuracy, goal.is_plain() ? goal.samples : fewest_cells)};
  if (coarse < top) {
    run.levels.push_back(level_for(top, small_count_, accuracy, fewest_corrected_cells));
    run.levels[1].cost += level_for(coarse, small_count_, accuracy, 0).cost;
  }
  return run;
}

bool MeanModuli::next_round(Run& run, const Goal& goal) {
  if (goal.is_plain() || run.is_behind()) return run.next_round(goal);
  const RealVector biases = bias_errors(run), tolerances = goal.tolerances(run.mean());
  double left = 1;
  for (int i = 0; i < length(biases); ++i)
    left = std::min(left, 1 - square(biases[i] / tolerances[i]));
  Goal of_scatter = goal;
  of_scatter.rtol *= std::sqrt(std::max(left, square(least_scatter_share)));
  return run.next_round(of_scatter);
}

void MeanModuli::require_room(const Run& run) const {
  for (const Level& level : run.levels)
    size_of(composite_.problems()[0], level.cell_particles).require_room(level, false);
}

std::vector<Ensemble> MeanModuli::ensembles(const Level& level) const {
  return {cells_of(level.cell_particles)};
}

std::unique_ptr<Measurement> MeanModuli::measurement(const Ensemble&, const Run&,
                                                     const Level& level) const {
  return std::make_unique<CellModuli>(composite_, level);
}

RealVector bias_errors(const Run& run) {
  const Level& level = run.levels.at(0);
  RealVector errors;
  for (int i = 0; i < length(level.moments.mean); ++i) {
    const double of_size = cell_bias_factor * std::sqrt(level.variance(i) / level.cell_particles);
    errors.push_back(std::hypot(of_size, run.truncation.empty() ? 0 : run.truncation[i]));
  }
  return errors;
}

}  // namespace meanwave
