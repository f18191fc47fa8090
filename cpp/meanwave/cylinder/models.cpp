#include "meanwave/cylinder/models.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/cylinder/echoes.hpp"
#include "meanwave/cylinder/effective_wave.hpp"
#include "meanwave/cylinder/radial_models.hpp"

namespace meanwave {
namespace {

/// The constants of the automatic choice: see the header. A fluid is so crowded from φ = 0.3.
constexpr double largest_loop_shift = 2.0 / 3, largest_next_term = 0.5, least_crowding = 1.8;
constexpr double least_gaining_fraction = 0.4;
/// The model that only measures a gap needs no more.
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

/// The dimensionless numbers on which the choice of a model rests.
struct Regime {
  Regime(const Material& material, const Roots& root) {
    const Complex k = material.host.wavenumber, wavenumber = root.roots[0].wavenumber;
    const std::vector<Response> responses = material.responses(root.order);
    double scattering = 0;  // Σ 𝔫 Σ |Tₙ|² / |k|²
    for (int s = 0; s < material.species(); ++s) {
      const double density = material.structure->density(s);
      double strongest = 0;
      for (int n = -root.order; n <= root.order; ++n) {
        const double share = density * std::norm(responses[s].t(n).value() / k);
        strongest = std::max(strongest, share);
        scattering += share;
      }
      strength += strongest;
      if (density > 0) crowding = std::max(crowding, material.structure->pair(s, s).crowding());
      covered += density * pi * square(material.structure->pair(s, s).contact() / 2);
    }
    if (crowding < least_crowding) crowding = 1;
    // The hole correction understates S(0), and so the attenuation; hard discs set a floor.
    const double floor =
        2 * scattering * hard_disc_compressibility(covered) * std::norm(k) / std::abs(wavenumber);
    const double shift =
        strength * std::abs(k) * std::abs(root.roots[0].shift) / std::norm(wavenumber) / crowding;
    // Where that correction makes a dense material gain, only the loops bring the loss back.
    const bool gains = covered > least_gaining_fraction && wavenumber.imag() < 0;
    loops_outrun_damping =
        !gains && shift > largest_loop_shift * std::max(wavenumber.imag(), floor);
  }

  double covered = 0;   ///< φ
  double strength = 0;  ///< η = Σ 𝔫 max|Tₙ|² / |k|²
  double crowding = 1;  ///< g at contact, or 1 if that is too little to screen the loops
  bool loops_outrun_damping = false;
};

CylinderSolution radial_model(const Cylinder& cylinder, Model model, Complex wavenumber,
                              const ModelOptions& options) {
  RadialOptions radial{options.modes, options.order, options.tolerance};
  if (model == Model::pairs) radial.loop_wavenumber = cylinder.k();
  radial.screens_loops = model == Model::screened_pairs;
  if (model == Model::dressed_pairs || model == Model::screened_pairs)
    radial.loop_wavenumber = {wavenumber.real(), std::max(wavenumber.imag(), 0.0)};
  return solve_radial(cylinder, wavenumber, radial);
}

ModelResult choose_model(const Cylinder& cylinder, const Material& typical, const Roots& root,
                         const std::optional<Wall>& wall, const ModelOptions& options) {
  const Regime regime(typical, root);
  const bool pairs_hold = !regime.loops_outrun_damping;
  const Model pairs = regime.crowding > 1 ? Model::screened_pairs : Model::dressed_pairs;
  const Model model = pairs_hold ? pairs : Model::boundary_layer;
  const Model rival = pairs_hold ? Model::boundary_layer : pairs;
  const double next_term =
      pairs_hold ? std::min(regime.covered + std::sqrt(regime.strength), largest_next_term) *
                       std::max(regime.crowding - 1, 1.0)
                 : largest_next_term;
  const auto solve = [&](Model which, int modes, double tolerance) {
    return radial_model(cylinder, which, root.roots[0].wavenumber,
                        {which, modes, options.order, tolerance});
  };
  ModelResult result{solve(model, options.modes, options.tolerance), model, {}};
  const int judged = std::max(options.modes, last_judged_mode);
  const ComplexVector echoes =
      wall ? echo_shares(cylinder, typical, root, judged) : ComplexVector(judged + 1);
  const auto outer = [&](int mode, Complex t) { return wall ? wall->enclose(mode, t) : t; };
  const auto add_errors = [&](const ComplexVector& used) {
    const ComplexVector other =
        solve(rival, length(used) - 1, std::max(options.tolerance, gap_tolerance)).t;
    for (int n = length(result.mode_errors); n < length(used); ++n) {
      const Complex whole = outer(n, used[n]);
      result.mode_errors.push_back(whole == 0.0
                                       ? 0
                                       : next_term * std::abs(outer(n, other[n]) / whole - 1.0) +
                                             std::abs(echoes[n]));
    }
  };
  // The grids depend on the modes, so the judged ones are solved alike whatever is asked for.
  add_errors(options.modes == last_judged_mode
                 ? result.solution.t
                 : solve(model, last_judged_mode, options.tolerance).t);
  result.error_estimate =
      Eigen::VectorXd::Map(result.mode_errors.data(), last_judged_mode + 1).mean();
  if (options.modes > last_judged_mode) add_errors(result.solution.t);
  return result;
}

ModelResult solve_contents(const Cylinder& cylinder, const std::optional<Wall>& wall,
                           const ModelOptions& options) {
  const Model model = options.model;
  const bool is_single_wave = model == Model::effective_wave || model == Model::monopole;
  if (is_single_wave && !cylinder.profile.is_uniform())
    fail("an effective wave needs a uniform density");
  const Material typical = at_typical_density(cylinder);
  const Roots root =
      cylinder_root(typical, model == Model::monopole ? 0 : options.order,
                    is_single_wave ? cylinder.order_for_mode(options.modes, 1e-10) : 0);
  if (is_single_wave)
    return {effective_wave(cylinder, root, options.modes, options.with_sources), model, {}};
  if (model == Model::automatic) return choose_model(cylinder, typical, root, wall, options);
  return {radial_model(cylinder, model, root.roots[0].wavenumber, options), model, {}};
}

}  // namespace

ModelResult effective_t_matrix(const Cylinder& cylinder, const ModelOptions& options) {
  std::optional<Wall> wall;
  if (cylinder.surround) wall = cylinder.wall(std::max(options.modes, last_judged_mode));
  ModelResult result = solve_contents(cylinder, wall, options);
  if (!wall) return result;
  CylinderSolution& solution = result.solution;
  solution.inner_t = solution.t;
  for (int mode = 0; mode <= options.modes; ++mode) {
    solution.t[mode] = wall->enclose(mode, solution.inner_t[mode]);
    if (!is_finite(solution.t[mode]))
      fail("T overflows at mode ", mode, ": the surround is too lossy for this radius");
  }
  return result;
}

}  // namespace meanwave
