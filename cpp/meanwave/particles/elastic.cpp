#include "meanwave/particles/elastic.hpp"

#include <Eigen/Core>

#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

using Shell = BondedSolids::Shell;
using Face = BondedSolids::Face;
using State = Eigen::Vector4cd;
using WideState = std::array<Wide, 4>;
using Mix = std::array<Wide, 2>;

/// A step grows the radius by at most this share, and no solution by more than e². So many terms
/// then sum it to rounding.
constexpr double longest_step = 0.25, most_growth_per_step = 2;
constexpr int taylor_terms = 30;

/// The two solutions at a layer's outer face.
struct Crossing {
  std::array<State, 2> states;
  std::array<Mix, 2> sources{Mix{1.0, 0.0}, Mix{0.0, 1.0}};  ///< each, of the inner two, or P and S
  std::array<Amplitudes, 2> potentials{};                    ///< of P

  /// Sets a solution, scaled to about 1.
  void set(int i, const WideState& state) {
    const Wide size =
        std::ranges::max(state, {}, [](const Wide& y) { return y.log().real(); }).abs();
    for (int row = 0; row < 4; ++row) states[i][row] = (state[row] / size).value();
    scale_origins(i, Wide(1.0) / size);
  }
  void scale_origins(int i, const Wide& factor) {
    for (Wide& source : sources[i]) source *= factor;
    potentials[i] = potentials[i] * factor;
  }
  /// The factor from the inner face's two solutions, taken together, to these. At order 0 only the
  /// first counts.
  Wide scaling(int n) const {
    return n == 0 ? sources[0][0] : sources[0][0] * sources[1][1] - sources[0][1] * sources[1][0];
  }
  /// The first keeps its direction: for n = 1 it is the rigid shift, whose stresses are tiny.
  void orthonormalise() {
    for (int i = 0; i < 2; ++i) {
      if (i == 1) {
        const Complex overlap = states[0].dot(states[1]);
        states[1] -= overlap * states[0];
        for (int j = 0; j < 2; ++j) sources[1][j] += sources[0][j] * -overlap;
        potentials[1] = potentials[1] + potentials[0] * -overlap;
      }
      const double factor = 1 / states[i].norm();
      states[i] *= factor;
      scale_origins(i, factor);
    }
  }
};

WideState state_of(double n, Complex s, const Trace& longitudinal, const Trace& shear) {
  const auto& [p, p_slope] = longitudinal;
  const auto& [q, q_slope] = shear;
  const Complex stiffness = 2 * n * (n - 1) - s * s;
  return {p * n - p_slope + q, p * (n * (1 - n)) - p_slope + q * (1 - n) + q_slope,
          p * stiffness + (p_slope + q * (n - 1) - q_slope) * 2.0,
          (p * (1 - n) + p_slope) * (2 * n * n) - q * stiffness - q_slope * 2.0};
}

/// The amplitudes of P and of S.
std::array<Amplitudes, 2> potentials_of(int order, const Face& face, const State& y) {
  const double n = order;
  const Complex s = face.shear.argument();
  const Complex p = -(y[2] + 2.0 * y[1]) / (s * s);
  const Complex q = (y[3] + 2.0 * y[1] + 2 * (n * n - 1) * y[0]) / (s * s);
  return {face.longitudinal.amplitudes(order, {p, n * p - y[0] + q}),
          face.shear.amplitudes(order, {q, n * q - y[0] + y[1] + n * n * p})};
}

Crossing cross_rod(int order, const Face& face) {
  const double n = order;
  const Complex s = face.shear.argument();
  const Trace longitudinal = face.longitudinal.trace(order, {1.0, 0.0}),
              shear = face.shear.trace(order, {1.0, 0.0});
  Crossing crossing;
  crossing.potentials[0] = {1.0, 0.0};
  crossing.set(0, state_of(n, s, longitudinal, {}));
  if (order == 0 || std::abs(s) >= n + 1) {
    crossing.set(1, state_of(n, s, {}, shear));
    return crossing;
  }
  // The potentials P/P(a) and −n S/S(a).
  const Wide p = longitudinal.slope / longitudinal.value, q = shear.slope / shear.value * n;
  crossing.potentials[1] = {Wide(1.0) / longitudinal.value, 0.0};
  crossing.sources[1] = {crossing.potentials[1].regular, Wide(-n) / shear.value};
  crossing.set(1, {-p, -p - q, (p + q) * 2.0 - s * s, p * (2 * n * n) + q * 2.0 - n * s * s});
  return crossing;
}

/// One solution gets all that grows of P and the other of S, or the faster would swamp the slower.
Crossing cross_by_waves(int n, const Shell& shell, const std::array<State, 2>& inner) {
  auto [p0, s0] = potentials_of(n, *shell.inner, inner[0]);
  auto [p1, s1] = potentials_of(n, *shell.inner, inner[1]);
  if (n == 0) s0 = p1 = {}, s1 = {1.0, 0.0};  // there is no shear
  const Wide determinant = p0.regular * s1.regular - p1.regular * s0.regular;
  Crossing crossing;
  crossing.sources = {Mix{s1.regular / determinant, -s0.regular / determinant},
                      Mix{-p1.regular / determinant, p0.regular / determinant}};
  for (int i = 0; i < 2; ++i) {
    const auto [a, b] = crossing.sources[i];
    crossing.potentials[i] = {1.0 - i, p0.outgoing * a + p1.outgoing * b};
    const Amplitudes shear{double(i), s0.outgoing * a + s1.outgoing * b};
    crossing.set(i, state_of(n, shell.outer.shear.argument(),
                             shell.outer.longitudinal.trace(n, crossing.potentials[i]),
                             shell.outer.shear.trace(n, shear)));
  }
  return crossing;
}

/// From r to r (1 + x), where s = k_t r.
State taylor_step(double n, Complex beta, Complex s, double x, State y) {
  State sum = y, previous = State::Zero(), earlier = previous;
  for (int m = 0; m < taylor_terms; ++m) {
    const State inertia = s * s * (y + 2 * x * previous + x * x * earlier);
    const Complex d = beta * y[2] - (1.0 - 2.0 * beta) * y[1];
    const Complex h = (1.0 - 2.0 * beta) * y[2] + 4.0 * (1.0 - beta) * y[1];
    const State slope{y[0] + d, 2.0 * y[1] + d + y[3] + (n * n - 1) * y[0],
                      y[2] + h - y[3] - inertia[0], n * n * h - (inertia[1] - inertia[0])};
    earlier = previous, previous = y;
    y = x / (m + 1) * (slope - double(m) * previous);
    sum += y;
  }
  return sum;
}

Crossing cross_by_series(int n, const Shell& shell, const std::array<State, 2>& inner) {
  const auto& [radius, fluid, k] = shell.layer;
  const Complex beta = fluid.wavenumber * fluid.wavenumber / (k * k);
  Crossing crossing{inner};
  for (int i = 0; i < 2; ++i) crossing.potentials[i] = potentials_of(n, *shell.inner, inner[i])[0];
  for (double r = shell.inner_radius; r < radius;) {
    check_interrupt();
    const double step = std::min(longest_step, most_growth_per_step / (n + 1 + std::abs(k) * r));
    const double next = std::min(r * (1 + step), radius);
    for (State& state : crossing.states) state = taylor_step(n, beta, k * r, (next - r) / r, state);
    crossing.orthonormalise();
    r = next;
  }
  return crossing;
}

/// μ/ω²
Complex rigidity(const Layer& solid) {
  return solid.fluid.density / (solid.shear_wavenumber * solid.shear_wavenumber);
}

/// The two solutions at the inner face of a shell. The second slips, or is pure shear.
Crossing start_of(int n, const Shell& shell, const std::optional<WettedFace>& face) {
  Crossing start{{State::Unit(2), State::Unit(face ? 1 : 3)}};
  if (!face) return start;
  const Wide stress = face->pressure * (-square(shell.inner_radius) / rigidity(shell.layer));
  start.set(0, {face->motion, n == 0 ? face->motion : 0.0, stress, 0.0});
  return start;
}

}  // namespace

BondedSolids::BondedSolids(std::span<const Layer> solids, double inner_radius, int order) {
  for (const Layer& layer : solids) {
    const auto face = [&](double r) {
      return Face{{layer.fluid.wavenumber * r, order}, {layer.shear_wavenumber * r, order}};
    };
    shells_.push_back({layer, inner_radius, {}, face(layer.radius)});
    if (inner_radius > 0) shells_.back().inner = face(inner_radius);
    inner_radius = layer.radius;
  }
}

BondedSolids::Solution BondedSolids::cross(int n, std::optional<WettedFace> inner) const {
  const Crossing start =
      shells_[0].inner ? start_of(n, shells_[0], inner) : Crossing{{State::Zero(), State::Zero()}};
  std::array<State, 2> states = start.states;
  std::vector<Crossing> crossings;
  for (int l = 0; l < length(shells_); ++l) {
    const Shell& shell = shells_[l];
    for (State& state : states) {
      if (l > 0) state.tail<2>() *= rigidity(shells_[l - 1].layer) / rigidity(shell.layer);
    }
    crossings.push_back(!shell.inner ? cross_rod(n, shell.outer)
                        : std::abs(shell.inner->shear.argument()) >= n + 1
                            ? cross_by_waves(n, shell, states)
                            : cross_by_series(n, shell, states));
    states = crossings.back().states;
  }

  const Eigen::Vector2cd free =
      n == 0 ? Eigen::Vector2cd{1, 0} : Eigen::Vector2cd{states[1][3], -states[0][3]};
  const State y = free[0] * states[0] + free[1] * states[1];
  const Layer& last = shells_.back().layer;
  Solution solution{{-y[2] * rigidity(last) / square(last.radius), y[0]},
                    {},
                    start.scaling(n),
                    std::vector<Amplitudes>(shells_.size())};
  Mix mix{free[0], free[1]};
  for (int l = length(shells_) - 1; l >= 0; --l) {
    const auto& [radius, fluid, k] = shells_[l].layer;
    const auto& [outer, sources, potentials] = crossings[l];
    solution.scaling *= crossings[l].scaling(n);
    // −K ∇·u, with the bulk modulus K = λ + 2μ/3.
    const Complex factor =
        fluid.density * (1.0 - 4.0 / 3 * fluid.wavenumber * fluid.wavenumber / (k * k));
    solution.pressures[l] = (potentials[0] * mix[0] + potentials[1] * mix[1]) * factor;
    mix = {sources[0][0] * mix[0] + sources[1][0] * mix[1],
           sources[0][1] * mix[0] + sources[1][1] * mix[1]};
  }
  solution.share = start.sources[0][0] * mix[0];
  return solution;
}

}  // namespace meanwave
