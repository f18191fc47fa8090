// The random specimen of a run, and the streams of configurations that are drawn from it.
#pragma once

#include "meanwave/base/random.hpp"
#include "meanwave/enclosure/wall.hpp"
#include "meanwave/packing/packing.hpp"
#include "meanwave/solvers/cost.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

/// The random cylinder, or period of a slab, that configurations are drawn from, at one frequency.
/// The cells of statics use only its packing and its seed.
struct Ensemble {
  Medium host;
  std::vector<Particle> particles;
  Packing packing;
  std::uint64_t seed;
  std::optional<Surround> surround = {};  ///< the cylinder's wall, if it has one

  const Filling& filling() const { return packing.filling; }
  /// Whether one dense factorisation gives every lower order too.
  bool nests_orders() const { return !surround && are_round(particles); }
  /// The modes that the contents must be solved for. A wall needs more as the order rises.
  int inner_modes(int order, int modes) const;
  /// The cylinder's wall. It must have a surround.
  Wall wall(int order, int modes) const {
    return {host, filling().radius, *surround, inner_modes(order, modes)};
  }

  /// The distances across the specimen, or up to `span` if that is more.
  Distances distances(double span = 0) const {
    return {.largest = std::max(span, 2 * filling().radius), .count = 1e5};
  }
  Scene scene(const Fidelity& fidelity, double span = 0) const;

  /// What a solve at this fidelity rests on. If particles are to drop the orders that their
  /// neighbours do not call for, `example` shows how many are left.
  SystemSize system_size(const Fidelity& fidelity, int modes,
                         const Configuration* example = nullptr) const;
  /// This order to about nine digits, by the faster solver.
  Fidelity exact_fidelity(int order, int modes) const;
  /// Throws TooLargeError unless such a solve fits.
  void require_room(const Fidelity& fidelity, int modes) const;
};

/// The request of a sample that is one of many. The hierarchical solver's errors have either sign
/// and average away, so only an exact solve verifies them.
Request averaged_request(const Fidelity& fidelity, int modes);

/// Draws the configurations of one stream, for one thread. Plain sampling uses stream 0.
class Drawer {
 public:
  Drawer(const Ensemble& ensemble, int stream, bool has_quick_draws = false)
      : packing_(ensemble.packing.quickest(has_quick_draws)),
        seed_(ensemble.seed),
        stream_(stream),
        turns_(!are_round(ensemble.particles)) {}

  /// The caller may swap the result for an earlier one, which saves a copy.
  Configuration& operator()(Long index) {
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
