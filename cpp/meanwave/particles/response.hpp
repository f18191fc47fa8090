// How a particle scatters, in any host at one frequency.
//
// At each order n, Tₙ is a block between the host's wave types. Solvers use it factored as
//
//   Tₙ = M D Mᵀ,    M(wave, unknown) = scales(wave)[n] · potentials(n)(wave, unknown),
//
// where the entries of D are of size 1. An unknown is a column of M, so the Foldy-Lax matrix is
// balanced at any frequency, and has D⁻¹ on its diagonal. In a fluid M = √|Tₙ| and D = Tₙ/|Tₙ|. In
// a solid, M mixes the potentials as solid_stack.hpp does, and the scales are νₙ(ka) = (ka/2)ⁿ/n!.
//
// Each order has two families that do not mix: P as cos nθ with S as −sin nθ, and P as sin nθ with
// S as cos nθ. A channel is one unknown in one family.
//
// The unit basis depends on the radius alone. In a fluid its outgoing waves are νₙ(|k|a) Hₙ, and in
// a solid they are O₁ and O₂. Its regular waves are their duals under reciprocity.
//
// For a particle that is not round, Tₙ is the mean over its orientations. body.hpp has the rest.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/particles/solid_stack.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

class Stack;

/// A matrix with a row and a column for each wave type.
template <class Scalar>
using WaveBlockOf = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 2, 2>;
using WaveBlock = WaveBlockOf<Complex>;
using RealWaveBlock = WaveBlockOf<double>;

/// Channels go by order, then by unknown, then by family. At order 0, each unknown has only the
/// family of its own number.
constexpr int channel_of(int wave_types, int n, int unknown, int family) {
  return n == 0 ? unknown : wave_types * (2 * n - 1) + 2 * unknown + family;
}

/// Of two real numbers.
inline const Wide& larger(const Wide& a, const Wide& b) {
  return (b - a).mantissa().real() > 0 ? b : a;
}

class Response {
 public:
  /// The unknowns of `strengthened_order` are scaled up, so that a solver that works to a tolerance
  /// finds them even if they hardly scatter. In a fluid, only order 0 can be.
  Response(Particle particle, const Medium& host, int order, int strengthened_order = -1);
  /// One whose unknowns are the unit basis. It serves only to couple waves, and has no T-matrix.
  static Response unit(double radius, const Medium& host, int order);

  const Particle& particle() const { return particle_; }
  const Medium& host() const { return host_; }
  int order() const { return length(orders_) - 1; }

  /// An entry of Tₙ. The two that convert one wave type into the other change sign with n.
  Wide t(int n, Wave scattered = pressure_wave, Wave incident = pressure_wave) const {
    const Wide& entry = orders_[std::abs(n)].t.at[scattered][incident];
    return n < 0 && scattered != incident ? -entry : entry;
  }
  /// Tₙ, as (scattered, incident).
  WaveBlock block(int n) const;
  /// The largest entry of Tₙ, or of its row of the whole T-matrix if the particle is not round.
  Wide strongest(int n) const;

  /// The Jost function F of each order: the incident amplitude that sustains a fixed field at the
  /// particle's centre or core. It is smooth in the frequency, however narrow a resonance is, and
  /// without loss −arg F is the phase shift, up to a constant. It is empty if only T is known.
  WideVector jost() const;

  /// D⁻¹
  const WaveBlock& own(int n) const { return orders_[n].own; }
  /// For n = 0 … order.
  const WideVector& scales(Wave wave) const { return scales_[wave]; }
  /// The scales of an exact solve. They differ only if the particle is not round.
  const WideVector& weights(Wave wave) const {
    return particle_.body ? body_weights_ : scales_[wave];
  }
  const RealWaveBlock& potentials(int n) const { return orders_[n].potentials; }
  /// Each unknown in the basis that the kernels couple, which in a solid is O₁ and O₂. Order 0 is
  /// written with O₂ = (1, −1) too: the part that is not wanted vanishes in that family.
  const RealWaveBlock& shares(int n) const { return orders_[n].shares; }

  /// The outgoing waves of each unknown in the unit basis, as columns.
  RealWaveBlock to_unit_basis(int n) const;
  /// Tₙ in that basis.
  WaveBlock in_unit_basis(int n) const;

  /// Whether the field that falls on a round particle follows from its solution. In a fluid it is
  /// fₙ/Tₙ, which is 0/0 if the particle hardly scatters.
  bool can_recover_exciting_field() const;
  /// If it can be recovered: the field at a point in a layer, less the exciting field, as
  /// (component, channel).
  ComplexMatrix interior_shares(Point offset) const;

  // In a fluid host.

  /// M and D, which are numbers there.
  const Wide& strength(int n) const { return scales_[pressure_wave][std::abs(n)]; }
  Complex phase(int n) const { return std::conj(orders_[std::abs(n)].own(0, 0)); }
  /// Under the wave Vₙ, the field inside minus that wave, at a distance r from the centre, for
  /// n = 0 … order. The field is zero in a core.
  WideVector interior_excess(double r) const;
  /// The same at a point, under a sum of such waves.
  Complex interior_excess(const Harmonics& exciting, Point offset) const;

  // In a solid host.

  /// The displacement at a point in a layer, less that of the exciting field, from the particle's
  /// part of a solution.
  std::array<Complex, 2> interior_displacement(const Eigen::VectorXcd& channels,
                                               Point offset) const {
    const Eigen::VectorXcd u = interior_shares(offset).lazyProduct(channels);
    return {u[0], u[1]};
  }
  /// The displacement that falls on the centre, from the two unknowns of order 1 in one family.
  /// It is zero if they do not tell it.
  Eigen::RowVector2cd displacement_shares() const;

 private:
  struct Order {
    WideMatrix t;
    WaveBlock own;
    RealWaveBlock potentials, shares;
  };

  Response(double radius, const Medium& host) : particle_(Particle::soft(radius)), host_(host) {}
  /// In a solid, from the unknowns' mixing of O₁ and O₂.
  static Eigen::Matrix2d potentials_of(const Eigen::Matrix2d& mixing, int n);
  static Eigen::Matrix2d shares_of(const Eigen::Matrix2d& mixing, int n);
  ComplexMatrix interior_shares_in_solid(Point offset) const;
  void respond_in_fluid(int order);
  void strengthen_monopole();
  void respond_in_solid(int order, int strengthened_order);

  Particle particle_;
  Medium host_;
  std::vector<Order> orders_;
  std::array<WideVector, 2> scales_;
  WideVector body_weights_;
  std::shared_ptr<const Stack> fluid_stack_;
  std::shared_ptr<const SolidStack> solid_stack_;
};

/// The order beyond which every |Tₙₘ| is below `tolerance` times the particle's largest.
int isolated_order(const std::vector<Particle>& particles, Medium host, double tolerance);

}  // namespace meanwave
