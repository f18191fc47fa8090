// What a particle is made of, at one frequency. response.hpp finds how it scatters.
#pragma once

#include <memory>

#include "meanwave/particles/medium.hpp"
#include "meanwave/special/wide.hpp"

namespace meanwave {

inline constexpr int largest_order = 200;
/// A larger particle would need more than that order.
inline constexpr double largest_ka = 160;

class Body;

struct Layer {
  double radius;  ///< the outer one
  Fluid fluid;
  /// Not zero in a solid, whose `fluid` then has its density and longitudinal wavenumber.
  Complex shear_wavenumber = 0;

  Medium medium() const { return {fluid.density, fluid.wavenumber, shear_wavenumber}; }
  bool is_solid() const { return medium().is_solid(); }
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
  /// For a point within it, at this distance from the centre. No field enters a core.
  bool is_in_core(double distance) const { return layers.empty() || distance < core_radius; }
  double radius() const { return layers.empty() ? core_radius : layers.back().radius; }
};

RealVector radii_of(const std::vector<Particle>& particles);

inline bool are_round(const std::vector<Particle>& particles) {
  return std::ranges::all_of(particles, [](const Particle& particle) { return !particle.body; });
}

/// Throws if ka needs more than the largest order.
void require_modest_size(Complex k, double radius);

}  // namespace meanwave
