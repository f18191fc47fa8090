#pragma once

#include "meanwave/base/random.hpp"
#include "meanwave/cluster/foldy_lax.hpp"
#include "meanwave/enclosure/wall.hpp"
#include "meanwave/packing/packing.hpp"

namespace meanwave {

/// The random cylinder that Monte Carlo draws from, at one frequency.
struct Ensemble {
  Fluid host;
  std::vector<Particle> particles;
  Packing packing;
  std::uint64_t seed;
  std::optional<Surround> surround = {};  ///< if that is not just the host

  const Filling& filling() const { return packing.filling; }
  /// Whether one dense factorisation gives every lower order too.
  bool nests_orders() const { return !surround && are_round(particles); }
  /// The modes that the contents must be solved for. A wall needs more as the order rises.
  int inner_modes(int order, int modes) const;
  /// There must be a surround.
  Wall wall(int order, int modes) const {
    return {host, filling().radius, *surround, inner_modes(order, modes)};
  }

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
      : packing_(ensemble.packing),
        seed_(ensemble.seed),
        stream_(stream),
        turns_(!are_round(ensemble.particles)) {}

  const Configuration& operator()(long index) {
    const std::uint64_t key = packing_.key(seed_, stream_, index);
    packing_.draw(key, configuration_);
    if (turns_) configuration_.turn_at_random(key);
    return configuration_;
  }

 private:
  Packing packing_;
  std::uint64_t seed_;
  int stream_;
  bool turns_;
  Configuration configuration_;
};

}  // namespace meanwave
