// The Green's function G = (i/4) H₀(kr), and its logarithm under the trapezoidal rule.
//
// Every kernel follows from G and g = −G′/r − 1/(2πr²). The static part of g cancels between two
// media, so it is left out of the series, where it would swamp the rest. Both are L(r) ln r plus a
// smooth function, and weights that are exact for ln(4 sin²((t − τ)/2)) times a trigonometric
// polynomial integrate them with spectral accuracy (Kress, 1991).
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

class Green {
 public:
  struct Values {
    Complex value, slope;  ///< G and g
  };

  explicit Green(Complex k) : k_(k), log_k_(std::log(k / 2.0) + std::numbers::egamma) {}

  Complex k() const { return k_; }
  Values at(double r) const;
  /// step·(G, g) + correction·L, for two nodes that are r apart.
  Values weighted(double r, double step, double correction) const;
  /// The same for a node with itself, where |z′| is `speed`.
  Values weighted_self(double speed, double step, double correction) const;

 private:
  struct Split {
    Values whole, logarithmic;
  };
  Split series(double r, double log_r) const;

  Complex k_, log_k_;
};

/// The correction for nodes 0, 1, … steps apart, on a curve with `count` of them.
RealVector log_corrections(int count);

}  // namespace meanwave
