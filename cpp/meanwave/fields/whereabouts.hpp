// Where a point lies among the particles.
#pragma once

#include "meanwave/equations/scene.hpp"
#include "meanwave/geometry/nearness.hpp"

namespace meanwave {

/// On a `surface` the field is the host's, but no source can stand there. No field enters a `core`.
/// The circle that holds a particle that is not round counts as its `layers`.
enum class Whereabouts { host, surface, layers, core };

inline Whereabouts whereabouts_of(const Nearness& nearness, const Scene& scene,
                                  const Configuration& configuration) {
  if (!nearness.is_inside())
    return nearness.ratio < 1 - surface_rounding ? Whereabouts::host : Whereabouts::surface;
  const Particle& particle = scene.responses[configuration.kinds[nearness.particle]].particle();
  return !particle.body && particle.is_in_core(particle.radius() / nearness.ratio)
             ? Whereabouts::core
             : Whereabouts::layers;
}

}  // namespace meanwave
