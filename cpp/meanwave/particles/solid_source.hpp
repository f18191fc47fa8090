// An incident field in a solid: the potentials of its pressure and its shear wave, and line forces.
#pragma once

#include <array>

#include "meanwave/particles/particle.hpp"
#include "meanwave/particles/source.hpp"

namespace meanwave {

/// (u_x, u_y)
using Displacement = std::array<Complex, 2>;
/// The expansions of P and of S, where u = ∇P + ∇×(S ẑ).
using Potentials = std::array<Harmonics, 2>;

struct SolidSource {
  struct Force {
    Point position;
    Displacement strength;  ///< the force per length, over the host's shear modulus
  };

  std::array<Source, 2> waves;  ///< P and S
  std::vector<Force> forces = {};

  /// Scales plane waves and beams, so that their amplitude is that of their displacement. A shear
  /// wave along x then moves along +y.
  SolidSource by_displacement(const Medium& host) const;
  /// The coefficients of Vₙ about `centre`. Near a force, long waves lose digits in them.
  Potentials expansion(const Medium& host, Point centre, int top) const;
  Displacement displacement(const Medium& host, Point at) const;
  /// The distance from `centre` to the nearest point source, transducer or force.
  double clearance(Point centre) const;
};

/// The displacement at the centre of regular expansions, which must reach the order 1.
Displacement central_displacement(const Medium& host, const Potentials& regular);

}  // namespace meanwave
