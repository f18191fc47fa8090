// A particle at one frequency, and its response Tₙ = T₋ₙ to the regular wave Vₙ. For one that is
// not round, Tₙ is the mean over its orientations, and body.hpp has the rest.
#pragma once

#include <memory>

#include "meanwave/special/wide.hpp"

namespace meanwave {

inline constexpr int largest_order = 200;

class Body;
class Stack;

/// A fluid or a solid at one frequency.
struct Medium {
  Complex density = 1, wavenumber = 1;  ///< in a solid, that of pressure waves
  Complex shear_wavenumber = 0;         ///< zero in a fluid

  bool is_solid() const { return shear_wavenumber != 0.0; }
  int wave_types() const { return is_solid() ? 2 : 1; }
  /// The pressure wave is type 0, and the shear wave type 1.
  Complex wavenumber_of(int wave) const { return wave == 0 ? wavenumber : shear_wavenumber; }
  double largest_wavenumber() const {
    return std::max(std::abs(wavenumber), std::abs(shear_wavenumber));
  }
};
/// The name for a medium where a solid is not supported.
using Fluid = Medium;

struct Layer {
  double radius;  ///< the outer one
  Fluid fluid;
  /// Not zero in a solid, whose `fluid` then has its density and longitudinal wavenumber.
  Complex shear_wavenumber = 0;

  bool is_solid() const { return shear_wavenumber != 0.0; }
};

struct Particle {
  enum class Core { none, hard, soft, given };

  Core core = Core::none;
  double core_radius = 0;
  std::vector<Layer> layers;              ///< from the inside out
  ComplexVector given;                    ///< T₀, T₁, … of a `given` particle, which has no layers
  std::shared_ptr<const Body> body = {};  ///< in place of `given`, if it is not round

  static Particle hard(double radius) { return {Core::hard, radius, {}, {}}; }
  static Particle soft(double radius) { return {Core::soft, radius, {}, {}}; }
  /// Of a fluid, or of a solid.
  static Particle penetrable(double radius, Medium inside) {
    const Layer layer{radius, {inside.density, inside.wavenumber}, inside.shear_wavenumber};
    return {Core::none, 0, {layer}, {}};
  }
  static Particle of_body(std::shared_ptr<const Body> body);

  /// What it is to shear waves that move along it in a solid host, as a particle in a fluid. A
  /// solid becomes a fluid of density 1/μ, and a void or a fluid, which takes no shear, a hard
  /// core.
  Particle antiplane(double omega) const;

  /// The highest order that can scatter.
  int last_order() const;
  double radius() const { return layers.empty() ? core_radius : layers.back().radius; }
};

/// Throws if the host is a solid: see solid_response.hpp.
class Response {
 public:
  Response(Particle particle, Fluid host, int order);

  const Particle& particle() const { return particle_; }
  int order() const { return length(t_) - 1; }
  const Wide& t(int n) const { return t_[std::abs(n)]; }

  /// Systems are balanced by the strength √|Tₙ| on both sides, and keep the phase Tₙ/|Tₙ|.
  const Wide& strength(int n) const { return strength_[std::abs(n)]; }
  Complex phase(int n) const { return phase_[std::abs(n)]; }
  /// Exact solves are balanced by these. They are the strengths, if the particle is round.
  const WideVector& weights() const;
  /// The largest |Tₙₘ| of a row.
  Wide strongest(int n) const;

  /// Under the wave Vₙ, the field inside minus that wave, at a distance r from the centre, for
  /// n = 0 … order. The field is zero in a core.
  WideVector interior_excess(double r) const;

 private:
  Particle particle_;
  Fluid host_;
  WideVector t_, strength_, body_weights_;
  ComplexVector phase_;
  std::shared_ptr<const Stack> stack_;
};

RealVector radii_of(const std::vector<Particle>& particles);

inline bool are_round(const std::vector<Particle>& particles) {
  return std::ranges::all_of(particles, [](const Particle& particle) { return !particle.body; });
}

/// Throws if ka needs more than the largest order.
void require_modest_size(Complex k, double radius);

/// The order beyond which every |Tₙₘ| is below `tolerance` times the particle's largest.
int isolated_order(const std::vector<Particle>& particles, Medium host, double tolerance);

}  // namespace meanwave
