// Recurrent scattering: waves that bounce between the same two particles, in any host.
//
// The two stand on the x-axis. Reflection in it splits their waves into those even and odd, so each
// matrix is two of half the size. In balanced unknowns, let D₁ and D₂ be their responses, and C the
// coupling from the second to the first. One round trip is K = C D₂ Cᵀ, and all of them together
//
//   send the first particle's own wave back to it:    Λ = (I − K D₁)⁻¹ K
//   add to the wave that it gets from the second:     X = Λ D₁ C.
#pragma once

#include "meanwave/dispersion/material.hpp"
#include "meanwave/dispersion/pair_coupling.hpp"

namespace meanwave {

/// A particle's unknowns: one for each wave type at each order from 0.
class Multipoles {
 public:
  Multipoles(const Particle& particle, const Medium& host, int order);

  int order() const { return length(responses_) - 1; }
  /// D at one order.
  const WaveBlock& response(int n) const { return responses_[n]; }

 private:
  friend class ParticlePair;

  double radius_;
  std::vector<WaveBlock> responses_;
  std::vector<Multipole> unknowns_;
};

/// A matrix between two particles' unknowns. From the order m to the order n, `low` is the part
/// that turns with the pair's axis as n − m, and `high` the part that turns as n + m. Their signs
/// are those of the dispersion equation, where they multiply J_{|n−m|} and ±J_{n+m}.
struct TurningParts {
  ComplexMatrix low, high;
};

class ParticlePair {
 public:
  /// Both must outlive this.
  ParticlePair(const Multipoles& first, const Multipoles& second, const Medium& host,
               double contact);

  struct Loops {
    TurningParts local, exchange;  ///< Λ and X
    TurningParts local_of_second;
    Wide determinant;  ///< of I − K D₁
  };
  /// Each crossing gains the factor `dressing`. The result holds the orders up to `order`. Higher
  /// ones take part where the two nearly touch.
  Loops at(double distance, int order, const Wide& dressing = 1.0) const;

  /// The order that follows the images of each particle in the other to e⁻¹⁰, if they have it.
  int needed_order(double distance) const;

 private:
  TurningParts coupling(double distance, int order, const Wide& dressing) const;

  const Multipoles &first_, &second_;
  Medium host_;
  int types_;
  PairCoupling coupling_;
  std::vector<PairCoupling::Factors> factors_;  ///< [first's unknown][second's][wave type]
};

/// Two strong scatterers share a sharp resonance at some distance: a pole of Λ next to the path.
/// This adds edges to a quadrature, by halving its panels towards each pole. `determinant` is that
/// of the loops, against distance. Returns whether its phase swings past a pole.
bool split_near_poles(const std::function<Wide(double)>& determinant, const RealVector& plain,
                      RealVector& edges);

/// A distance at which two particles alone resonate, and the half-width about it.
struct PairResonance {
  double distance, width;
};
std::vector<PairResonance> pair_resonances(const Multipoles& first, const Multipoles& second,
                                           const Medium& host, double contact, double reach);

}  // namespace meanwave
