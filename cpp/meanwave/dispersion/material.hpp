// A random material: a host, its particles and their microstructure.
#pragma once

#include <memory>

#include "meanwave/particles/response.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

class BulkLoops;
struct FittedConstants;

/// A random material at one frequency: one particle for each species of the microstructure.
struct Material {
  Medium host;
  std::vector<Particle> particles;
  std::shared_ptr<const Microstructure> structure;
  /// If set, the dispersion equation includes them. bulk_model.hpp sets them.
  std::shared_ptr<const BulkLoops> loops = {};
  double loop_weight = 1;
  /// If set, the theory uses these in place of those in fitted_constants.hpp.
  std::shared_ptr<const FittedConstants> trial_constants = {};

  int species() const { return length(particles); }
  /// With the same correlations, and no loops.
  Material denser_by(double factor) const {
    return {.host = host,
            .particles = particles,
            .structure = std::make_shared<Microstructure>(structure->denser_by(factor)),
            .trial_constants = trial_constants};
  }
  std::vector<Response> responses(int order) const {
    std::vector<Response> result;
    for (const Particle& particle : particles) result.emplace_back(particle, host, order);
    return result;
  }
  /// Whether no particle sends out more power than falls on it. That shows only in a lossless host.
  bool is_passive() const {
    if (!host.is_lossless()) return true;
    for (const Response& response : responses(isolated_order(particles, host, 1e-6))) {
      for (int n = 0; n <= response.order(); ++n) {
        WaveBlock scattering = 2 * response.block(n);
        scattering.diagonal().array() += 1;
        if (scattering.colwise().norm().maxCoeff() > 1 + 1e-6) return false;
      }
    }
    return true;
  }
};

}  // namespace meanwave
