// How a particle's response changes as all its lengths grow in proportion, per unit of its radius.
//
// It is a central difference of the particle alone, in the unit basis of response.hpp. The step
// shrinks until the response is nearly linear over it, so that a sharp resonance is followed.
#pragma once

#include "meanwave/particles/response.hpp"

namespace meanwave {

class Growth {
 public:
  /// It is zero for a particle that is known only by its T-matrix.
  Growth(const Response& response, int order);

  /// Of a round particle.
  const WaveBlock& block(int n) const { return blocks_[n]; }
  /// Of one that is not round and is turned by `angle`, applied to each column of exciting waves.
  ComplexMatrix of_body(const ComplexMatrix& exciting, double angle) const;

 private:
  /// Returns false if the response bends too much over this relative step.
  bool differentiate(const Response& middle, double step);

  std::vector<WaveBlock> blocks_;
  std::array<std::shared_ptr<const Body>, 2> resized_;  ///< smaller, and larger
  WideVector inverse_scales_;                           ///< 1/νₙ
  double radius_;
};

}  // namespace meanwave
