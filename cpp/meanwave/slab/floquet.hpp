// The plane waves that a layout with the period P can be solved for.
//
// Only a cell that repeats with the sign + or − keeps the equations symmetric, so these waves have
// β = mπ/P. The mean response is smooth in the angle, and one factorisation serves all even m. So
// any other β is interpolated between the nearest of those.
#pragma once

#include "meanwave/slab/slab.hpp"

namespace meanwave {

/// A plate without its particles, and the wave that falls on it.
struct LitPlate {
  Fluid host;
  std::optional<Fluid> surround;
  double thickness;
  double beta;  ///< the incident wavenumber along y

  Fluid outside() const { return surround.value_or(host); }

  struct Bare {
    Complex reflected, transmitted;  ///< each at the face that it leaves
  };
  Bare bare(double at_beta) const;

  struct Share {
    Long half_turns;  ///< m
    double weight;
  };
  /// The waves whose weighted responses give that of `beta`. Their m are all even, or all odd.
  std::vector<Share> shares(double period) const;
};

}  // namespace meanwave
