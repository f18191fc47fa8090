#include "meanwave/cylinder/models.hpp"

#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/cylinder/echoes.hpp"
#include "meanwave/cylinder/effective_wave.hpp"
#include "meanwave/cylinder/radial_models.hpp"
#include "meanwave/dispersion/paper_error.hpp"

namespace meanwave {
namespace {

/// The tolerance of the model that serves only for the error estimate.
constexpr double gap_tolerance = 1e-2;
constexpr int last_judged_mode = 4;

/// The same material at a profile's mean density where there are particles: ∫p² / ∫p.
Material at_typical_density(const Cylinder& cylinder) {
  const Material& material = cylinder.material;
  if (cylinder.profile.is_uniform()) return material;
  const double outer = cylinder.centre_radius(0);
  const RealVector edges = graded_edges(0, outer, outer / 256);
  double squared = 0, plain = 0;
  for (int i = 1; i < length(edges); ++i) {
    const double mass = cylinder.profile.area(edges[i - 1], edges[i]);
    squared += mass * mass / (pi * (square(edges[i]) - square(edges[i - 1])));
    plain += mass;
  }
  return material.denser_by(plain > 0 ? squared / plain : 0);
}

/// Loops are screened only where g at contact is large.
LoopRegime regime_of(const Material& material, const Roots& root) {
  LoopRegime regime(material, root.order, root.roots[0].wavenumber);
  if (regime.crowding < regime.constants.least_screened_crowding) regime.crowding = 1;
  return regime;
}

/// A change of k* that adds little phase around the whole cylinder does no harm, however weak the
/// attenuation is. So long waves always keep their loops.
bool are_distant_loops_too_strong(const LoopRegime& regime, Complex wavenumber, double radius) {
  // Where the hole correction gives a dense material gain, only the loops restore the loss.
  const bool gains =
      regime.covered > regime.constants.least_gaining_fraction && wavenumber.imag() < 0;
  const double shift = std::min(regime.far_change_over_loss, regime.far_change * 2 * pi * radius);
  return !gains && shift / regime.crowding > regime.constants.largest_far_shift;
}

/// max |1 + 2Tₙ| − 1, which is positive if a mode gains energy.
double gain(const ComplexVector& t) {
  double largest = 0;
  for (const Complex each : t) largest = std::max(largest, std::abs(1.0 + 2.0 * each));
  return largest - 1;
}

/// The exact mean has |1 + 2T| ≤ 1, so moving T onto that circle only brings it closer.
void remove_gain(ComplexVector& t) {
  for (Complex& each : t) {
    const double excess = 4 * (each.real() + std::norm(each)), size = std::sqrt(1 + excess);
    if (excess > 0) each = (each - excess / (2 * (1 + size))) / size;
  }
}

CylinderSolution radial_model(const Cylinder& cylinder, Model model, Complex wavenumber,
                              const ModelOptions& options) {
  RadialOptions radial{options.modes, options.order, options.tolerance};
  if (has_loops(model)) radial.loops.emplace(cylinder.material, model, wavenumber);
  return solve_radial(cylinder, wavenumber, radial);
}

ModelResult choose_model(KeptSolutions& kept, const Cylinder& cylinder, const Material& typical,
                         const std::optional<Wall>& wall, const ModelOptions& options) {
  const Roots& root = *kept.root;
  const LoopRegime regime = regime_of(typical, root);
  const FittedConstants& fitted = regime.constants;
  const Complex wavenumber = root.roots[0].wavenumber;
  const auto solve = [&](Model which, int modes, double tolerance) -> const CylinderSolution& {
    const std::tuple key{which, modes, tolerance};
    if (!kept.radial.contains(key))
      kept.radial[key] =
          radial_model(cylinder, which, wavenumber, {which, modes, options.order, tolerance});
    return kept.radial[key];
  };
  // The grids depend on the modes, so the choice rests on modes 0 to 4 whatever is asked for.
  const double rough = std::max(options.tolerance, gap_tolerance);
  Model model = regime.crowding > 1 ? Model::screened_pairs : Model::dressed_pairs;
  Model rival = Model::boundary_layer;
  if (are_distant_loops_too_strong(regime, wavenumber, cylinder.radius)) std::swap(model, rival);
  ComplexVector first = solve(model, last_judged_mode, options.tolerance).t,
                second = solve(rival, last_judged_mode, rough).t;
  if (has_loops(model) && cylinder.material.host.is_lossless() &&
      gain(first) > std::max(gain(second), 0.0) + fitted.largest_gain) {
    std::swap(model, rival);
    second = std::exchange(first, solve(model, last_judged_mode, options.tolerance).t);
  }
  const double usual_term = has_loops(model) ? std::min(regime.covered + std::sqrt(regime.strength),
                                                        fitted.largest_next_term) *
                                                   std::max(regime.crowding - 1, 1.0)
                                             : fitted.largest_next_term;
  const double next_term = std::max(usual_term, 1 - regime.near_trust());
  ModelResult result{solve(model, options.modes, options.tolerance), model, {}};
  const int judged = std::max(options.modes, last_judged_mode);
  const ComplexVector echoes =
      wall ? echo_shares(cylinder, typical, root, judged) : ComplexVector(judged + 1);
  const auto outer = [&](int mode, Complex t) { return wall ? wall->enclose(mode, t) : t; };
  const auto add_errors = [&](const ComplexVector& used, const ComplexVector& other) {
    for (int n = length(result.mode_errors); n < length(used); ++n) {
      const Complex whole = outer(n, used[n]);
      result.mode_errors.push_back(whole == 0.0
                                       ? 0
                                       : next_term * std::abs(outer(n, other[n]) / whole - 1.0) +
                                             std::abs(echoes[n]));
    }
  };
  add_errors(first, second);
  result.error_estimate =
      Eigen::VectorXd::Map(result.mode_errors.data(), last_judged_mode + 1).mean();
  if (options.modes > last_judged_mode)
    add_errors(result.solution.t, solve(rival, options.modes, rough).t);
  return result;
}

ModelResult solve_contents(KeptSolutions& kept, const Cylinder& cylinder,
                           const std::optional<Wall>& wall, const ModelOptions& options) {
  const Model model = options.model;
  const bool is_single_wave = model == Model::effective_wave || model == Model::monopole;
  if (is_single_wave && !cylinder.profile.is_uniform())
    fail("an effective wave needs a uniform density");
  const Material typical = at_typical_density(cylinder);
  if (!kept.root) {
    kept.root = leading_roots(typical, model == Model::monopole ? 0 : options.order,
                              is_single_wave ? effective_wave_order(cylinder, options.modes) : 0);
  }
  const Roots& root = *kept.root;
  const Complex wavenumber = root.roots[0].wavenumber;
  ModelResult result =
      model == Model::automatic
          ? choose_model(kept, cylinder, typical, wall, options)
          : ModelResult{is_single_wave
                            ? effective_wave(cylinder, root, options.modes, options.with_sources)
                            : radial_model(cylinder, model, wavenumber, options),
                        model,
                        {}};
  for (const Root& each : root.roots) {
    result.wavenumbers.push_back(each.wavenumber);
    result.wavenumber_errors.push_back(paper_error(typical, root.order, each).whole);
  }
  result.wavenumber_error = result.wavenumber_errors[pressure_wave];
  return result;
}

}  // namespace

ModelResult effective_t_matrix(const Cylinder& cylinder, const ModelOptions& options) {
  KeptSolutions none;
  return t_matrix_reusing(none, cylinder, options);
}

ModelResult t_matrix_reusing(KeptSolutions& kept, const Cylinder& cylinder,
                             const ModelOptions& options) {
  if (cylinder.material.host.is_solid() &&
      (options.model != Model::effective_wave || cylinder.surround || options.with_sources)) {
    fail("in a solid host, the theory is the effective wave of a uniform cylinder without a wall, ",
         "and the mean field is known only outside it");
  }
  std::optional<Wall> wall;
  if (cylinder.surround) wall = cylinder.wall(std::max(options.modes, last_judged_mode));
  ModelResult result = solve_contents(kept, cylinder, wall, options);
  CylinderSolution& solution = result.solution;
  const bool stays_passive = options.model == Model::automatic && cylinder.material.is_passive();
  if (stays_passive && cylinder.material.host.is_lossless()) remove_gain(solution.t);
  if (!wall) return result;
  solution.inner_t = solution.t;
  for (int mode = 0; mode <= options.modes; ++mode) {
    solution.t[mode] = wall->enclose(mode, solution.inner_t[mode]);
    if (!is_finite(solution.t[mode]))
      fail("T overflows at mode ", mode, ": the surround is too lossy for this radius");
  }
  return result;
}

}  // namespace meanwave
