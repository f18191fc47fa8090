#include "meanwave/particles/solid_stack.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

/// Beyond this many nepers across its radius, a layer's shear wave swamps the mixed basis.
constexpr double most_mixed_nepers = 2;

/// With u± = r (u_r ∓ u_θ/i) and t± = r² (σ_rr ∓ σ_rθ/i)/ω², it is (u⁻, u⁺, t⁻, t⁺).
using RimState = std::array<Wide, 4>;
using RimBasis = std::array<RimState, 2>;

/// The form of reciprocity. It is zero between two regular waves, and between two outgoing ones.
Wide reciprocity(const RimState& x, const RimState& y) {
  return (x[0] * y[2] - x[2] * y[0]) + (x[1] * y[3] - x[3] * y[1]);
}

WideMatrix reciprocities(const RimBasis& x, const RimBasis& y, Wide factor) {
  WideMatrix result;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) result.at[i][j] = reciprocity(x[i], y[j]) * factor;
  }
  return result;
}

RimState combined(const RimBasis& basis, const Wide& first, const Wide& second) {
  RimState sum;
  for (int i = 0; i < 4; ++i) sum[i] = basis[0][i] * first + basis[1][i] * second;
  return sum;
}

}  // namespace

WideMatrix WideMatrix::inverse() const {
  const Wide scale = Wide(1.0) / determinant();
  return {{{at[1][1] * scale, -at[0][1] * scale}, {-at[1][0] * scale, at[0][0] * scale}}};
}

WideMatrix operator*(const WideMatrix& a, const WideMatrix& b) {
  WideMatrix result;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) result.at[i][j] = a.at[i][0] * b.at[0][j] + a.at[i][1] * b.at[1][j];
  }
  return result;
}

/// A shell's waves on a circle. A fluid has one of each kind, and its second regular state is a
/// slip along the circle.
class SolidStack::Waves {
 public:
  Waves(const Shell& shell, double r, int order, bool with_outgoing)
      : shell_(shell),
        r_(r),
        p_(shell.medium.wavenumber * r),
        s_(shell.medium.is_solid() ? shell.medium.shear_wavenumber * r : p_),
        j_(regular_twins(p_, s_, order + 1)),
        h_(with_outgoing ? outgoing_twins(p_, s_, order + 1) : TwinLadders{}) {}

  RimBasis regular(int n) const {
    const auto wave = [&](const WideVector& j, Complex z) -> Radial {
      const Wide above = j[n + 1] * (z * z / (2.0 * (n + 1)));
      return {n == 0 ? -above : j[n - 1] * (2.0 * n), j[n], above};
    };
    const Radial a = wave(j_.pressure, p_), b = wave(j_.shear, s_);
    const Wide scale = power(n);
    const RimState plain = state(n, scale, a.below, -a.above, a.value, a.value);
    if (!shell_.medium.is_solid()) return {plain, RimState{1.0, -1.0, 0.0, 0.0}};
    return {mixes(n) ? state(n, scale, j_.difference[n - 1] * (2.0 * n), -(a.above + b.above),
                             j_.difference[n], a.value + b.value)
                     : plain,
            state(n, scale, b.below, b.above, b.value, -b.value)};
  }

  RimBasis outgoing(int n) const {
    const auto wave = [&](const WideVector& h, Complex z) -> Radial {
      const Wide above = h[n + 1] * (2.0 * (n + 1));
      return {n == 0 ? -above : h[n - 1] * (z * z / (2.0 * n)), h[n], above};
    };
    const Radial a = wave(h_.pressure, p_), b = wave(h_.shear, s_);
    const Wide scale = Wide(1.0) / power(n);
    const RimState plain = state(n, scale, a.below, -a.above, a.value, a.value);
    if (!shell_.medium.is_solid()) return {plain, RimState{}};
    return {plain, mixes(n)
                       ? state(n, scale, a.below + b.below, h_.difference[n + 1] * (-2.0 * (n + 1)),
                               a.value + b.value, h_.difference[n])
                       : state(n, scale, b.below, b.above, b.value, -b.value)};
  }

  /// The regular waves, each with what the inside scatters.
  RimBasis whole(int n) const {
    RimBasis states = regular(n);
    if (h_.pressure.empty()) return states;
    const RimBasis leaving = outgoing(n);
    const WideMatrix& t = shell_.orders[n].response;
    for (const int j : {0, 1})
      states[j] = combined({states[j], combined(leaving, t.at[0][j], t.at[1][j])}, 1.0, 1.0);
    return states;
  }

 private:
  /// z Zₙ₋₁, Zₙ and z Zₙ₊₁.
  struct Radial {
    Wide below, value, above;
  };

  bool mixes(int n) const { return shell_.mixes && n > 0; }
  Wide power(int n) const {
    return r_ == shell_.radius ? Wide(1.0) : Wide::exp(n * std::log(r_ / shell_.radius));
  }

  /// `minus` and `plus` are a Zₙ(p) ∓ b Zₙ(s).
  RimState state(int n, Wide scale, Wide u_minus, Wide u_plus, Wide minus, Wide plus) const {
    const Complex inertia = shell_.medium.density * (r_ * r_);
    const Complex rigidity = shell_.medium.is_solid() ? inertia / (s_ * s_) : 0;
    return {u_minus * scale, u_plus * scale,
            (u_minus * (2.0 * (n - 1) * rigidity) - minus * inertia) * scale,
            (u_plus * (-2.0 * (n + 1) * rigidity) - plus * inertia) * scale};
  }

  const Shell& shell_;
  double r_;
  Complex p_, s_;
  TwinLadders j_, h_;
};

SolidStack::SolidStack(const Particle& particle, const Medium& host, int order) {
  if (particle.core == Particle::Core::given)
    fail("a solid host takes only round particles: layers, voids and fixed rods");
  for (const auto& [radius, medium, shear] : particle.layers) {
    shells_.push_back({{medium.density, medium.wavenumber, shear},
                       radius,
                       std::abs(shear.imag()) * radius < most_mixed_nepers});
  }
  shells_.push_back({host, particle.radius(), true});

  // The states that the inside allows on its surface.
  const RimBasis fixed{RimState{0.0, 0.0, 1.0, 1.0}, RimState{0.0, 0.0, 1.0, -1.0}};
  const RimBasis free{RimState{1.0, 1.0, 0.0, 0.0}, RimState{1.0, -1.0, 0.0, 0.0}};
  std::vector<RimBasis> allowed(order + 1, particle.core == Particle::Core::hard ? fixed : free);
  double inner = particle.core_radius;
  for (Shell& shell : shells_) {
    shell.orders.resize(order + 1);
    shell.is_hollow = inner > 0;
    if (shell.is_hollow) {
      const Waves waves(shell, inner, order, /*with_outgoing=*/true);
      for (int n = 0; n <= order; ++n) {
        const RimBasis regular = waves.regular(n), outgoing = waves.outgoing(n);
        const Wide unit = reciprocity(outgoing[0], regular[0]);
        Order& result = shell.orders[n];
        if (shell.medium.is_solid()) {
          result.inward = reciprocities(outgoing, allowed[n], Wide(1.0) / unit).inverse();
          result.response = reciprocities(regular, allowed[n], Wide(-1.0) / unit) * result.inward;
        } else {  // only the state without shear stress can touch a fluid
          const Wide first = allowed[n][0][2] - allowed[n][0][3];
          const Wide second = first.is_zero() ? 1.0 : allowed[n][1][2] - allowed[n][1][3];
          const RimState smooth = combined(allowed[n], second, -first);
          const Wide drive = reciprocity(outgoing[0], smooth);
          result.response.at[0][0] = -reciprocity(regular[0], smooth) / drive;
          result.drive = drive / unit;
          result.inward.at[0][0] = second * unit / drive;
          result.inward.at[1][0] = -first * unit / drive;
        }
        if (&shell != &shells_.back()) continue;
        sizes_.push_back({outgoing[0][0].abs() + outgoing[0][1].abs(),
                          outgoing[1][0].abs() + outgoing[1][1].abs()});
      }
    }
    if (&shell == &shells_.back()) break;
    const Waves waves(shell, shell.radius, order, /*with_outgoing=*/shell.is_hollow);
    for (int n = 0; n <= order; ++n) allowed[n] = waves.whole(n);
    inner = shell.radius;
  }
}

// At order 0, a twist of the solids within a fluid layer does not reach the host, and is left out.
WideVector SolidStack::jost() const {
  WideVector values(shells_.back().orders.size(), 1.0);
  Wide twist = 1.0;
  for (const Shell& shell : shells_) {
    if (!shell.is_hollow) continue;
    if (!shell.medium.is_solid()) {
      for (int n = 0; n < length(values); ++n) values[n] *= shell.orders[n].drive;
      twist = 1.0;
      continue;
    }
    values[0] = values[0] / shell.orders[0].inward.at[0][0];
    twist = twist / shell.orders[0].inward.at[1][1];
    for (int n = 1; n < length(values); ++n)
      values[n] = values[n] / shell.orders[n].inward.determinant();
  }
  values[0] *= twist;
  return values;
}

std::vector<WideMatrix> SolidStack::interior_excess(double r) const {
  const Shell& host = shells_.back();
  const int order = length(host.orders) - 1;
  r = std::max(r, 1e-12 * host.radius);
  int layer = 0;
  while (layer + 2 < length(shells_) && shells_[layer].radius < r) ++layer;
  const Waves inside(shells_[layer], r, order, shells_[layer].is_hollow),
      incident(host, r, order, false);

  std::vector<WideMatrix> excess(order + 1);
  for (int n = 0; n <= order; ++n) {
    WideMatrix amplitudes = host.orders[n].inward;
    for (int shell = length(shells_) - 2; shell > layer; --shell)
      amplitudes = shells_[shell].orders[n].inward * amplitudes;
    const RimBasis own = inside.whole(n), falling = incident.regular(n);
    for (const int j : {0, 1}) {
      const Wide slip = shells_[layer].medium.is_solid() ? amplitudes.at[1][j] : 0.0;
      const RimState gap =
          combined({combined(own, amplitudes.at[0][j], slip), falling[j]}, 1.0, -1.0);
      excess[n].at[0][j] = (gap[0] + gap[1]) * (0.5 / r);
      excess[n].at[1][j] = (gap[0] - gap[1]) * (0.5 / r);
    }
  }
  return excess;
}

}  // namespace meanwave
