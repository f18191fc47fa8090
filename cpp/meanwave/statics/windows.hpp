// The moduli of a layout that does not repeat, from its solution in open space.
//
// They are the mean stress over the mean strain, under a smooth weight that keeps off the layout's
// edge. The weight is a sum of round windows w = (1 − r²/W²)², all within the convex hull of the
// centres. A window is a stack of uniform discs, and the mean strain that a dipole causes in a disc
// is its coupling to a particle of that size. So both means are sums over the particles' dipoles.
//
// The error is the scatter of the moduli among small windows, scaled to the area of the whole
// weight. It says how well the layout shows the material that it was cut from.
#pragma once

#include "meanwave/statics/loads.hpp"

namespace meanwave {

class Windows {
 public:
  /// Throws if the layout is too small or too thin. It must outlive this.
  Windows(const Configuration& configuration, const RealVector& radii);

  struct Means {
    LoadMatrix applied, polarisation;  ///< as Loads::moduli takes them
  };
  Means means(const Loads& loads, std::span<const LoadedParticle> particles) const {
    return means_under(large_, loads, particles);
  }
  /// The standard error of each modulus.
  RealMatrix errors(const Loads& loads, std::span<const LoadedParticle> particles) const;
  /// The share of the area that each particle covers, under the weight.
  RealVector fractions() const;

 private:
  struct Set {
    std::vector<Point> centres;
    double radius;

    double weight_at(Point point) const;
    double area() const { return length(centres) * pi * square(radius) / 3; }
  };
  Means means_under(const Set& windows, const Loads& loads,
                    std::span<const LoadedParticle> particles) const;

  const Configuration& configuration_;
  RealVector radii_;
  Set large_, small_;
};

}  // namespace meanwave
