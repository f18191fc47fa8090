// Composite Gauss-Legendre rules, and interpolation through their nodes.
#pragma once

#include <array>
#include <functional>

#include "meanwave/base/types.hpp"

namespace meanwave {

struct Quadrature {
  RealVector nodes, weights;
  int size() const { return length(nodes); }
};

/// A rule of 4, 16 or 32 points on each interval between `edges`.
Quadrature gauss_rule(const RealVector& edges, int points);

/// A rule on [from, to] that integrates e^{iωx} for |ω| ≤ frequency to about 1e-9.
Quadrature oscillatory_rule(double from, double to, double frequency);

/// Edges from `from` to `to`, at most `width` apart, each at most `ratio` times the one before.
RealVector graded_edges(double from, double to, double width, double ratio = INFINITY);

/// Piecewise polynomials through 16 Gauss nodes a panel.
class PanelGrid {
 public:
  static constexpr int points = 16;

  explicit PanelGrid(RealVector edges);

  const RealVector& nodes() const { return rule_.nodes; }
  int size() const { return rule_.size(); }
  const RealVector& weights() const { return rule_.weights; }
  const RealVector& edges() const { return edges_; }
  double end() const { return edges_.back(); }

  /// f(x) ≈ Σ weights[i] f(nodes[first + i])
  struct Stencil {
    int first;
    std::array<double, points> weights;
  };
  Stencil stencil(double x) const;

  /// Weights w with ∫ rough·f ≈ Σ w f(node) for smooth f. The integral runs over `knots`, and
  /// `rough` need be smooth only between them.
  RealVector product_weights(const RealVector& knots,
                             const std::function<double(double)>& rough) const;

 private:
  RealVector edges_;
  Quadrature rule_;
};

/// The area that two discs share.
double lens_area(double radius_a, double radius_b, double distance);

/// A low-pass window: 1 up to x = 1/2, and falling smoothly to 0 at x = 1.
double taper(double x);

}  // namespace meanwave
