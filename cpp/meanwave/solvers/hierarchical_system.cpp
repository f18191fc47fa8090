#include "meanwave/solvers/hierarchical_system.hpp"

#include "meanwave/equations/basis.hpp"

namespace meanwave {
namespace {

/// Where waves are not trapped, the error is one to three times the threshold.
constexpr double threshold_share = 0.4, tightest_threshold = 3e-13;
/// A field is not stationary, and resonances multiply its error by up to this much more.
constexpr double field_sensitivity = 25;

/// The error over the threshold, from |x|²/max|T|. The terms of xᵀ δA x add at random in a diffuse
/// field, and in step in a trapped one.
double amplification(double energy) {
  return std::max({1.0, std::sqrt(energy / 16), energy / 200});
}

/// A solve is repeated if its error is more than this many tolerances.
constexpr double accepted_error = 2;

/// A diffuse wave stays for a time in proportion to the size, whatever scatters it (Blanco and
/// Fournier, 2003). Allowing for that from the start spares a large cluster its second solve.
double first_threshold(double tolerance, double size) {
  constexpr double energy_per_size = 4;
  const double expected = amplification(energy_per_size * size);
  return threshold_for(tolerance * std::min(accepted_error / (threshold_share * expected), 1.0));
}

}  // namespace

double threshold_for(double tolerance) {
  return std::max(threshold_share * tolerance, tightest_threshold);
}

double field_threshold_for(double tolerance) {
  return threshold_for(tolerance / field_sensitivity);
}

void HierarchicalSystem::factor(const Configuration& configuration, const Request& request) {
  equations_->load(configuration, {fidelity_.order, request.order_tolerance, request.modes,
                                   request.threads, /*finds_importances=*/true});
  const Border border = request.sides ? *request.sides : equations_->modes(request.modes);
  const int extra = request.incident ? request.incident->size : 0;
  const auto write = [&](int particle, Eigen::Ref<ComplexMatrix> entries) {
    if (border.size > 0) border.write(particle, entries.topRows(border.size));
    if (extra > 0) request.incident->write(particle, entries.bottomRows(extra));
  };
  factors_.reset();
  HierarchicalSolution solution = solve_to_tolerance({border.size + extra, write}, request);

  form_ = solution.form.topLeftCorner(border.size, border.size);
  diagonal_.assign(form_.diagonal().begin(), form_.diagonal().end());
  profiling_ = solution.profiling;
  factors_ = std::move(solution.factors);
}

void HierarchicalSystem::substitute(std::vector<ComplexMatrix>& sides, int threads) const {
  factors_->solve(sides, threads);
}

HierarchicalSolution HierarchicalSystem::solve_to_tolerance(const Border& border,
                                                            const Request& request) {
  const double tolerance = fidelity_.tolerance;
  const double size = equations_->setting().wavenumber * equations_->configuration().half_width();
  HierarchicalOptions options{request.incident
                                  ? field_threshold_for(tolerance)
                                  : first_threshold(tolerance, request.verifies ? size : 0),
                              request.threads, request.incident || request.keeps_factors,
                              /*allows_for_phase=*/request.verifies};
  for (;;) {
    HierarchicalSolution solution = solve_hierarchically(*equations_, border, options);
    require_finite_solution(solution.form.sum());
    const double largest = border.size > 0 ? solution.form.cwiseAbs().maxCoeff() : 0;
    const double energy = largest > 0 ? std::ranges::max(solution.energies) / largest : 0;
    error_ = options.threshold * amplification(energy);
    const bool can_improve = request.verifies && options.threshold > tightest_threshold;
    if (!(can_improve && error_ > accepted_error * tolerance)) return solution;
    options.threshold = threshold_for(tolerance / amplification(energy));
  }
}

}  // namespace meanwave
