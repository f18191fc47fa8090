// An incident scalar wave: a sum of plane waves, point sources, regular cylindrical waves, beams
// and transducers.
//
// A beam is J₀ about the complex point focus + i b·direction, with b = |k| waist²/2. That is a sum
// of plane waves under the weight exp(k b cos t), so it is exact, and has no singularity.
#pragma once

#include <span>

#include "meanwave/particles/face.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

struct Source {
  struct Plane {  ///< amplitude · exp(i k·r)
    double angle;
    Complex amplitude;
  };
  struct Monopole {  ///< amplitude · (i/4) H₀(k|r − position|)
    Point position;
    Complex amplitude;
  };
  struct Mode {  ///< amplitude · Vₙ(k r)
    int order;
    Complex amplitude;
  };
  struct Beam {  ///< `amplitude` at the focus
    double waist;
    Point focus;
    double angle;
    Complex amplitude;

    double depth(Complex k) const { return std::abs(k) * square(waist) / 2; }
    /// The factor on its J₀.
    Wide factor(Complex k) const;
  };
  struct Transducer {  ///< the mean of monopoles over its face
    TransducerFace face;
    Complex amplitude;
  };

  std::vector<Plane> planes;
  std::vector<Monopole> monopoles;
  std::vector<Mode> modes;
  std::vector<Beam> beams = {};
  std::vector<Transducer> transducers = {};

  bool is_empty() const {
    return planes.empty() && monopoles.empty() && modes.empty() && beams.empty() &&
           transducers.empty();
  }
  /// The coefficients of Vₙ about `centre`.
  Harmonics expansion(Complex k, Point centre, int top) const;
  /// In a fluid whose wavenumber is k.
  Complex value(Complex k, Point at) const;
  ComplexVector field(Complex k, std::span<const Point> points) const;
  /// The distance from `centre` to the nearest point source or transducer.
  double clearance(Point centre) const;
  /// The point sources, and those that stand for the transducers as seen from `target`.
  std::vector<Monopole> all_monopoles(Complex k, std::optional<Point> target) const;
};

}  // namespace meanwave
