#pragma once

#include <memory>

#include "meanwave/particles/particle.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

/// A random material at one frequency: one particle for each species of the microstructure.
struct Material {
  Medium host;
  std::vector<Particle> particles;
  std::shared_ptr<const Microstructure> structure;

  int species() const { return length(particles); }
  /// With the same correlations.
  Material denser_by(double factor) const {
    return {host, particles, std::make_shared<Microstructure>(structure->denser_by(factor))};
  }
  std::vector<Response> responses(int order) const {
    std::vector<Response> result;
    for (const Particle& particle : particles) result.emplace_back(particle, host, order);
    return result;
  }
};

}  // namespace meanwave
