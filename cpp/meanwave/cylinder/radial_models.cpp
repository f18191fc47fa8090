#include "meanwave/cylinder/radial_models.hpp"

#include "meanwave/cylinder/radial_equation.hpp"

namespace meanwave {
namespace {

constexpr int highest_loop_order = 20;
/// Modes weaker than this share of the strongest are converged on that scale, not their own.
constexpr double weak_mode = 0.1;

Resolution resolution_at(int step, const Cylinder& cylinder, Complex wavenumber,
                         const RadialOptions& options) {
  const double contact = cylinder.structure().typical_contact(),
               fineness = std::pow(refinement, step);
  const double wave = std::max(std::abs(cylinder.k()), std::abs(wavenumber.real()));
  // The cut in order, like GMRES below, may use a tenth of the tolerance.
  const int least_order = std::max(
      isolated_order(cylinder.material.particles, cylinder.material.host, 0.1 * options.tolerance),
      cylinder.order_for_mode(std::min(options.modes, 8), options.tolerance));
  const int order = options.order.value_or(std::min(least_order + step, largest_order));
  const double highest_q =
      2 * wave + fineness * (first_reach / contact + (options.loops ? 1 : 0) * wave);
  // A profile, like the pairs' standing waves, puts detail far from the rim.
  double detail = wave * (1 + (options.loops ? 0.3 : 0.05) * step);
  if (!cylinder.profile.is_uniform()) detail = std::max(detail, 0.5 * highest_q);
  return {
      order,
      Zernike::rows_for(cylinder.radius, detail, contact / square(fineness), options.modes + order),
      highest_q};
}

/// The basis is hierarchical, so a coarse solution padded with zeros starts the finer one.
ComplexMatrix padded(const ComplexMatrix& coarse, const Channels& channels, int rows) {
  ComplexMatrix fine = ComplexMatrix::Zero(rows, channels.size());
  const int side = int(coarse.cols()) / channels.species;
  for (int s = 0; s < channels.species && side > 0; ++s) {
    fine.block(0, channels(s, -side / 2), coarse.rows(), side) = coarse.middleCols(s * side, side);
  }
  return fine;
}

}  // namespace

CylinderSolution solve_radial(const Cylinder& cylinder, Complex wavenumber,
                              const RadialOptions& options) {
  const int count = options.modes + 1;
  CylinderSolution solution{ComplexVector(count), wavenumber, 0, std::vector<ComplexMatrix>(count)};
  std::vector<ComplexMatrix> unknowns(count);
  std::optional<PairLoops> loops;
  for (int step = 0; step <= most_refinements; ++step) {
    // It takes two steps to measure an error, so the loops are tabulated once for both.
    if (options.loops && step % 2 == 0) {
      const Resolution next = resolution_at(step + 1, cylinder, wavenumber, options);
      loops.emplace(cylinder, *options.loops, next.order, options.order ? 0 : highest_loop_order,
                    next.highest_q);
      solution.has_pair_resonance = loops->resonant();
    }
    const Resolution resolution = resolution_at(step, cylinder, wavenumber, options);
    RadialEquation equation(cylinder, resolution, loops);
    const Eigen::ArrayXcd previous = Eigen::ArrayXcd::Map(solution.t.data(), count);
    for (int mode = 0; mode < count; ++mode) {
      unknowns[mode] = padded(unknowns[mode], equation.channels(), resolution.rows);
      solution.t[mode] =
          equation.solve(mode, unknowns[mode], solution.sources[mode], 0.1 * options.tolerance);
    }
    solution.order = resolution.order;
    const auto t = Eigen::ArrayXcd::Map(solution.t.data(), count);
    const double floor = std::max(weak_mode * t.abs().maxCoeff(), 1e-300);
    solution.discretisation_error = ((t - previous).abs() / t.abs().max(floor)).maxCoeff();
    if (solution.discretisation_error <= options.tolerance) break;
  }
  return solution;
}

}  // namespace meanwave
