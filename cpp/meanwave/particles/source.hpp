// An incident field: a sum of plane waves, point sources and regular cylindrical waves.
#pragma once

#include <span>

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

  std::vector<Plane> planes;
  std::vector<Monopole> monopoles;
  std::vector<Mode> modes;

  /// The coefficients of Vₙ about `centre`.
  Harmonics expansion(Complex k, Point centre, int top) const;
  Complex value(Complex k, Point at) const;
  ComplexVector field(Complex k, std::span<const Point> points) const;
  /// The distance from `centre` to the nearest point source.
  double clearance(Point centre) const;
};

}  // namespace meanwave
