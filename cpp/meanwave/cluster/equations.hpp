// The unknowns of one configuration. A round particle's are its channels. Any other's are the
// mixtures of particles/body.hpp, turned with it.
#pragma once

#include "meanwave/cluster/blocks.hpp"
#include "meanwave/linalg/symmetric.hpp"

namespace meanwave {

/// Right-hand sides. `write` fills a particle's entries, with a column for each of its channels.
struct Border {
  int size;
  std::function<void(int particle, Eigen::Ref<ComplexMatrix> entries)> write;
};

class Equations {
 public:
  /// `orders` holds each particle's. The scene and the configuration must outlive this.
  Equations(const Scene<double>& scene, const Configuration& configuration,
            std::span<const int> orders);

  SiteList sites(std::span<const Unknown> unknowns, Point shift = {}) const {
    return {scene_, configuration_, unknowns, mixings_, shift};
  }
  /// Adds a particle's block with itself.
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const;
  /// Takes right-hand sides, a row each, from a particle's channels to its unknowns.
  void mix(int particle, Eigen::Ref<ComplexMatrix> sides) const;
  /// Takes solutions, a column each, back to its channels.
  ComplexMatrix unmixed(int particle, ComplexMatrix solutions) const;
  /// Assembles and factors the whole system, if every particle has this order. Its unknowns go by
  /// channel, and then by particle.
  void factor(SymmetricSystem<double>& system, int order, const Border& border, int threads) const;

 private:
  const Body* body_of(int particle) const {
    return scene_.responses[configuration_.kinds[particle]].particle().body.get();
  }

  const Scene<double>& scene_;
  const Configuration& configuration_;
  std::vector<RealMatrix> mixings_;  ///< empty if every particle is round
};

}  // namespace meanwave
