// Incident fields as right-hand sides.
//
// By reciprocity, a point source drives an unknown as much as that unknown's wave is felt at the
// source. So point sources, forces and the nodes of transducers are written by the coupling kernel.
#pragma once

#include "meanwave/equations/scene.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {

/// A side for each source. Throws if one lies inside a particle.
Border source_border(const Scene& scene, const Configuration& configuration,
                     std::span<const Incident> sources, int threads = 1);
inline Border source_border(const Scene& scene, const Configuration& configuration,
                            const Incident& source) {
  return source_border(scene, configuration, {&source, 1});
}

/// The source whose side reads Σ weights · field from a solution. There is a weight for each
/// component of each point in turn.
Incident reading_source(const Medium& host, std::span<const Point> points,
                        std::span<const Complex> weights);

}  // namespace meanwave
