#pragma once

#include "meanwave/dispersion/material.hpp"
#include "meanwave/linalg/dense.hpp"
#include "meanwave/structure/profile.hpp"

namespace meanwave {

struct Cylinder {
  Material material;
  double radius;
  Profile profile = {};

  Complex k() const { return material.host.wavenumber; }
  const Microstructure& structure() const { return *material.structure; }
  double centre_radius(int s) const { return radius - structure().radius(s); }
};

/// Numbers the channels: one for each species and each order −order … order.
struct Channels {
  int species, order;

  int size() const { return species * (2 * order + 1); }
  int operator()(int s, int n) const { return s * (2 * order + 1) + n + order; }
};

/// What a model says of a cylinder.
struct CylinderSolution {
  ComplexVector t;  ///< T₀ … T_modes
  Complex wavenumber;
  int order = 0;
  /// For each mode N, the mean source density 𝔫⟨fₙ⟩/√|Tₙ| in the basis of zernike.hpp, a column
  /// for each channel.
  std::vector<ComplexMatrix> sources;
  double discretisation_error = 0;
  bool has_pair_resonance = false;
};

}  // namespace meanwave
