// A cylinder filled with a random material, and what a model says of it.
#pragma once

#include "meanwave/dispersion/material.hpp"
#include "meanwave/enclosure/wall.hpp"
#include "meanwave/structure/profile.hpp"

namespace meanwave {

struct Cylinder {
  Material material;
  double radius;
  Profile profile = {};
  std::optional<Surround> surround = {};  ///< if that is not just the host

  Complex k() const { return material.host.wavenumber; }
  const Microstructure& structure() const { return *material.structure; }
  /// There must be a surround.
  Wall wall(int modes) const { return {material.host, radius, *surround, modes}; }
  double centre_radius(int s) const { return radius - structure().radius(s); }

  /// However long the wave, order n gives mode N a share of about (C(N, n) (a/R)ⁿ)². This is the
  /// last order whose share exceeds `tolerance`.
  int order_for_mode(int mode, double tolerance) const {
    int order = 0;
    for (int s = 0; s < material.species(); ++s) {
      const int highest = std::min({mode, material.particles[s].last_order(), 60});
      double root = 1;
      for (int n = 1; n <= highest; ++n) {
        root *= (mode - n + 1.0) / n * structure().radius(s) / centre_radius(s);
        if (square(root) > tolerance) order = std::max(order, n);
      }
    }
    return order;
  }
};

/// Numbers the channels: one for each species and each order −order … order.
struct Channels {
  int species, order;

  int size() const { return species * (2 * order + 1); }
  int operator()(int s, int n) const { return s * (2 * order + 1) + n + order; }
};

/// What a model says of a cylinder.
struct CylinderSolution {
  ComplexVector t;  ///< T₀ … T_modes, from the pressure wave to itself
  Complex wavenumber;
  int order = 0;
  /// For each mode N, the mean source density 𝔫⟨fₙ⟩/√|Tₙ| in the basis of zernike.hpp, a column
  /// for each channel.
  std::vector<ComplexMatrix> sources;
  double discretisation_error = 0;
  bool has_pair_resonance = false;
  ComplexVector inner_t = {};  ///< within a wall, that of the contents alone
  /// In a solid host, the blocks' other entries: from S to P, from P to S and from S to S.
  std::array<ComplexVector, 3> shear_t = {};

  /// One entry of the blocks, for the modes from 0.
  ComplexVector& entries(Wave scattered, Wave incident) {
    const int place = 2 * scattered + incident;
    return place == 0 ? t : shear_t[place - 1];
  }
  /// The two entries that convert one wave type into the other change sign with the mode.
  Complex t_between(int mode, Wave scattered, Wave incident) const {
    const int place = 2 * scattered + incident;
    const Complex entry = (place == 0 ? t : shear_t[place - 1])[std::abs(mode)];
    return mode < 0 && scattered != incident ? -entry : entry;
  }
};

}  // namespace meanwave
