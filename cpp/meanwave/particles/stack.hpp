// One solution of each order in concentric layers. Across an interface between fluids, u and
// (∂u/∂r)/ρ are continuous, so the amplitudes pass outwards from the core. elastic.hpp takes them
// across solids.
#pragma once

#include <span>

#include "meanwave/particles/particle.hpp"
#include "meanwave/particles/radial_waves.hpp"

namespace meanwave {

class Stack {
 public:
  /// `seed` is the wave in the first layer, if that is a fluid and has no core.
  Stack(const Particle& particle, Fluid host, int order, Amplitudes seed = {1.0, 0.0});

  const Amplitudes& innermost(int n) const { return waves_.front()[n]; }
  const Amplitudes& outside(int n) const { return waves_.back()[n]; }
  /// See Response::jost.
  WideVector jost() const;
  /// The pressure of each order, at a radius within the layers.
  WideVector field(double r) const;

 private:
  void cross_fluid(const Layer& layer);
  void cross_solids(std::span<const Layer> solids, bool is_clamped, Complex next_density);
  void enter(Fluid fluid);

  std::vector<Layer> layers_;
  int order_;
  Amplitudes seed_;
  bool is_coreless_;
  std::vector<std::vector<Amplitudes>> waves_;  ///< [layer, and then the host][n]
  /// How far the pass has come, and the traces there in a fluid of that density.
  double radius_;
  Complex density_;
  std::vector<Trace> traces_;
  WideVector scalings_;  ///< that solids have put on each order; empty if there are none
};

}  // namespace meanwave
