// A circular particle at one frequency, and its response Tₙ = T₋ₙ to the regular wave Vₙ.
//
// In each fluid the field is u = A Jₙ + B Hₙ. Across an interface u and (∂u/∂r)/ρ are continuous,
// so (A, B) pass outwards from the core, and T = B/A in the host. The slope is carried as
// p = n u − r ∂u/∂r, which does not cancel at long waves when the densities are equal.
#pragma once

#include "meanwave/special/wide.hpp"

namespace meanwave {

inline constexpr int largest_order = 200;

struct Fluid {
  Complex density = 1, wavenumber = 1;
};

struct Layer {
  double radius;  ///< the outer one
  Fluid fluid;
};

struct Particle {
  enum class Core { none, hard, soft, given };

  Core core = Core::none;
  double core_radius = 0;
  std::vector<Layer> layers;  ///< from the inside out
  ComplexVector given;        ///< T₀, T₁, … of a `given` particle, which has no layers

  static Particle hard(double radius) { return {Core::hard, radius, {}, {}}; }
  static Particle soft(double radius) { return {Core::soft, radius, {}, {}}; }
  static Particle penetrable(double radius, Fluid fluid) {
    return {Core::none, 0, {{radius, fluid}}, {}};
  }

  double radius() const { return layers.empty() ? core_radius : layers.back().radius; }
};

class Response {
 public:
  Response(Particle particle, Fluid host, int order);

  const Particle& particle() const { return particle_; }
  int order() const { return length(t_) - 1; }
  const Wide& t(int n) const { return t_[std::abs(n)]; }

  /// Systems are balanced by the strength √|Tₙ| on both sides, and keep the phase Tₙ/|Tₙ|.
  const Wide& strength(int n) const { return strength_[std::abs(n)]; }
  Complex phase(int n) const { return phase_[std::abs(n)]; }

  /// Under the wave Vₙ, the field inside minus that wave, at a distance r from the centre, for
  /// n = 0 … order. The field is zero in a core.
  WideVector interior_excess(double r) const;

 private:
  struct Amplitudes {
    WideVector regular, outgoing;
  };
  void pass_outwards(int order);

  Particle particle_;
  Fluid host_;
  WideVector t_, strength_;
  ComplexVector phase_;
  std::vector<Amplitudes> inside_;
};

/// The order beyond which every |Tₙ| is below `tolerance` times the particle's largest.
int isolated_order(const std::vector<Particle>& particles, Fluid host, double tolerance);

}  // namespace meanwave
