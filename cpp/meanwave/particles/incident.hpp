// An incident field in any host: a source for the potential of each wave type, and line forces.
//
// A field is a pressure in a fluid, and the displacement u = ∇P + ∇×(S ẑ) in a solid. Fields at
// several points list all components of each point in turn.
#pragma once

#include <array>

#include "meanwave/particles/medium.hpp"
#include "meanwave/particles/source.hpp"

namespace meanwave {

/// A field at one point: a pressure and then zero, or (u_x, u_y).
using FieldValue = std::array<Complex, 2>;
/// An expansion for each of the host's wave types.
using Potentials = std::vector<Harmonics>;

struct Incident {
  struct Force {
    Point position;
    FieldValue strength;  ///< the force per length, over the host's shear modulus
  };

  std::array<Source, 2> waves;     ///< by wave type
  std::vector<Force> forces = {};  ///< in a solid

  /// Throws if it has shear waves or forces, and the host cannot carry them.
  void require_carried_by(const Medium& host) const;
  /// Scales plane waves and beams, so that their amplitude is that of their field. A shear wave
  /// along x then moves along +y.
  Incident by_displacement(const Medium& host) const;

  /// The coefficients of Vₙ about `centre`. Near a force, long waves lose digits in them.
  Potentials expansion(const Medium& host, Point centre, int top) const;
  FieldValue value(const Medium& host, Point at) const;
  /// The released name of `value`.
  FieldValue displacement(const Medium& solid, Point at) const { return value(solid, at); }
  ComplexVector field(const Medium& host, std::span<const Point> points) const;
  /// The distance from `centre` to the nearest point source, transducer or force.
  double clearance(Point centre) const;
};

/// The order that an expansion needs for the field at its centre. A displacement is a derivative.
inline int central_order(const Medium& host) { return host.wave_types() - 1; }
/// The field at the centre of regular expansions.
FieldValue central_value(const Medium& host, const Potentials& regular);

/// The field of a plane wave whose potential is 1: along its direction for P, and 90° anticlockwise
/// from that for S.
Complex field_per_potential(const Medium& host, Wave wave);

/// The field of outgoing potentials about the origin.
ComplexVector field_of_outgoing(const Medium& host, const Potentials& outgoing,
                                std::span<const Point> points);

}  // namespace meanwave
