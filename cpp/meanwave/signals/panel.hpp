// A response H on one interval of frequency, interpolated through nested Chebyshev nodes.
//
// With ω = low + (high − low) sin²(θ/2), the nodes are evenly spaced in θ and none lies on an edge.
// H sin θ is then a sine series in θ, whose last coefficients show the error.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

class Panel {
 public:
  Panel(double low, double high) : low_(low), high_(high) {}

  double low() const { return low_; }
  double high() const { return high_; }
  double omega_at(double angle) const {
    return low_ + (high_ - low_) * square(std::sin(angle / 2));
  }
  static double node_angle(int node, int nodes) { return pi * (node + 1) / (nodes + 1); }

  int nodes() const { return int(values_.rows()); }
  /// H, as (node, receiver).
  const ComplexMatrix& values() const { return values_; }
  /// The largest of the series' last coefficients.
  double tail() const { return tail_; }

  /// The frequencies that `refine` needs: the first nodes, or those between the present ones.
  RealVector next_nodes() const;
  void refine(const ComplexMatrix& at_next_nodes);
  /// H sin θ, as (angle, receiver).
  ComplexMatrix sine_series(const RealVector& angles) const;

 private:
  double low_, high_, tail_ = 0;
  ComplexMatrix values_, coefficients_;
};

}  // namespace meanwave
