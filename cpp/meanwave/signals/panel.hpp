// A response H on a run of neighbouring frequencies, as one rational function for all receivers:
//
//   H(ω) ≈ Σ wⱼ Hⱼ/(ω − ωⱼ) / Σ wⱼ/(ω − ωⱼ).
//
// The sums run over every other node. The weights make it pass through the nodes between, by least
// squares (Antoulas and Anderson, 1986). Where those leave the weights free, they stay near
// Berrut's (1988), which give no real pole. A resonance then takes two nodes however sharp it is,
// and an echo about as many as an even grid would need.
//
// The fit is repeated with a few nodes left out each time. How far those fits stray shows the
// error.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

class Panel {
 public:
  /// `omega` rises, and `values` is (node, receiver). The weights are fitted to `mixtures`, a few
  /// random mixtures of the receivers. Differences below `noise` in those are not fitted. Only a
  /// panel that estimates its error can be probed.
  Panel(const RealVector& omega, const ComplexMatrix& values, const ComplexMatrix& mixtures,
        double noise, bool estimates_error = true);

  /// H, as (frequency, receiver).
  ComplexMatrix operator()(const RealVector& omega) const;

  struct Probe {
    ComplexMatrix mixtures;  ///< as (frequency, mixture)
    Eigen::VectorXd errors;  ///< at each frequency, the furthest that a fit on fewer nodes strays
  };
  Probe probe(const RealVector& omega) const;

 private:
  ComplexMatrix cauchy_matrix(const RealVector& omega) const;

  RealVector support_;
  ComplexMatrix values_, mixtures_;  ///< at the support
  ComplexMatrix weights_;            ///< a column for each fit, the one on all nodes first
};

}  // namespace meanwave
