#pragma once

#include "meanwave/base/random.hpp"
#include "meanwave/cluster/foldy_lax.hpp"
#include "meanwave/packing/packing.hpp"

namespace meanwave {

/// The random cylinder that Monte Carlo draws from, at one frequency.
struct Ensemble {
  Fluid host;
  std::vector<Particle> particles;
  Packing packing;
  std::uint64_t seed;

  const Filling& filling() const { return packing.filling; }

  /// For distances up to `span`, or across the cylinder.
  template <class Real>
  Scene<Real> scene(int order, double span = 0) const {
    return {host, particles, order, std::max(span, 2 * filling().radius), /*lookups=*/1e5};
  }
};

/// Draws the configurations of one stream, for one thread. Plain sampling uses stream 0.
class Drawer {
 public:
  Drawer(const Ensemble& ensemble, int stream)
      : draw_(ensemble.packing.draw), seed_(ensemble.seed), stream_(stream) {}

  const Configuration& operator()(long index) {
    draw_(Random::key(seed_, stream_, index), configuration_);
    return configuration_;
  }

 private:
  decltype(Packing::draw) draw_;
  std::uint64_t seed_;
  int stream_;
  Configuration configuration_;
};

}  // namespace meanwave
