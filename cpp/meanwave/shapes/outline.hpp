// Closed curves in the complex plane, and their nodes for the trapezoidal rule.
//
// A polygon's sides are traversed ever more slowly towards its corners (Kress, 1990), which makes
// the singular fields there smooth in the parameter.
#pragma once

#include <functional>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// Exactly one of the two is filled. A shape needs it anticlockwise.
struct Outline {
  ComplexVector harmonics;  ///< z(t) = Σ cₘ e^{imt}, for m = −M … M
  ComplexVector vertices;

  /// Negative if it runs clockwise.
  double area() const;
  /// The radius of the smallest circle about the origin that holds it.
  double radius() const;
  Outline scaled(double factor) const;
  /// The vertices, or enough points of the curve to draw it.
  ComplexVector polyline() const;
  /// Throws, naming the place, if it crosses or touches itself.
  void require_simple() const;
};

/// A point of a curve. Near a corner it is kept as an offset, so that tiny distances are exact.
struct Place {
  Complex anchor, offset, velocity;

  Complex position() const { return anchor + offset; }
  /// Outwards, and as long as the velocity.
  Complex normal() const { return {velocity.imag(), -velocity.real()}; }
  Complex operator-(const Place& other) const {
    return (anchor - other.anchor) + (offset - other.offset);
  }
};

/// A curve of period 2π with nodes at (j + ½) steps. Corners lie at multiples of `node_group`
/// steps.
struct Curve {
  static constexpr int node_group = 4;

  Curve(int count, std::function<Place(double)> at);

  int size() const { return length(nodes); }
  double step() const { return 2 * pi / size(); }

  std::function<Place(double)> at;
  std::vector<Place> nodes;
};

/// The nodes are `fineness` times as many as roughly resolve waves of this wavenumber.
Curve discretise(const Outline& outline, double wavenumber, double fineness);
/// The unit circle less the angles within ±`half_opening`, there and back: θ = π + β cos t.
Curve doubled_arc(double half_opening, double wavenumber, double fineness);

/// a·b, for plane vectors.
inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

}  // namespace meanwave
