#pragma once

#include <memory>

#include "meanwave/particles/response.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {

class BulkLoops;

/// A random material at one frequency: one particle for each species of the microstructure.
struct Material {
  Medium host;
  std::vector<Particle> particles;
  std::shared_ptr<const Microstructure> structure;
  /// If set, the dispersion equation includes them. bulk_model.hpp sets them.
  std::shared_ptr<const BulkLoops> loops = {};
  double loop_weight = 1;

  int species() const { return length(particles); }
  /// With the same correlations, and no loops.
  Material denser_by(double factor) const {
    return {host, particles, std::make_shared<Microstructure>(structure->denser_by(factor))};
  }
  std::vector<Response> responses(int order) const {
    std::vector<Response> result;
    for (const Particle& particle : particles) result.emplace_back(particle, host, order);
    return result;
  }
  /// Whether no particle gains energy. That shows only in a lossless fluid.
  bool is_passive() const {
    if (host.is_solid() || host.wavenumber.imag() != 0) return true;
    for (const Response& response : responses(isolated_order(particles, host, 1e-6))) {
      for (int n = 0; n <= response.order(); ++n) {
        if (std::abs(1.0 + 2.0 * response.t(n).value()) > 1 + 1e-6) return false;
      }
    }
    return true;
  }
};

}  // namespace meanwave
