// A particle with any outline, or a split ring. Its boundary is solved on ever more nodes, until
//
//   Tₙₘ = (i/4) ∮ (uₘ ∂Vₙ/∂n − Vₙ ∂uₘ/∂n) ds
//
// stops changing. Green's identity gives its field up to the boundary, where outgoing waves
// diverge.
#pragma once

#include "meanwave/particles/body.hpp"
#include "meanwave/particles/particle.hpp"
#include "meanwave/shapes/boundary.hpp"

namespace meanwave {

struct ShapeProblem {
  double radius;
  Fluid host;
  /// Within `radius`. Empty for a split ring, which is rigid and opens towards +x.
  Outline outline;
  Particle::Core core;  ///< hard, soft, or none for `interior`
  Fluid interior;
  double aperture;   ///< the width of a split ring's opening
  double tolerance;  ///< of T, over its largest entry

  bool is_ring() const { return aperture > 0; }
};

class Shape : public Body {
 public:
  explicit Shape(const ShapeProblem& problem) : Shape(problem, refine(problem)) {}

  /// The last change of T. It exceeds the tolerance if more nodes would take too long.
  double error() const { return solution_.error; }

  double bytes() const override;
  double reach() const override { return 2 * radius(); }
  std::vector<NearValue> near_field(const Harmonics& exciting, std::span<const Point> points,
                                    int threads) const override;
  WideVector mean_excess(double r, int top) const override;
  std::shared_ptr<const Body> resized(double factor) const override;
  std::shared_ptr<const Body> slowed(double factor) const override;

 private:
  struct Solution {
    Curve curve;
    Media media;
    Traces traces;
    ComplexMatrix scaled;
    double error = INFINITY;
  };
  Shape(const ShapeProblem& problem, Solution solution);
  static Solution solve(const ShapeProblem& problem, const Media& media, Curve curve,
                        const WideVector& factors);
  static Solution refine(const ShapeProblem& problem);

  ShapeProblem problem_;
  Solution solution_;
};

}  // namespace meanwave
