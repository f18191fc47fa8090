// The plane waves that a layout with the period P is solved for.
//
// A cell that repeats with the sign + or − keeps the equations symmetric, which makes a fluid's
// several times faster. Its waves have β = mπ/P. The mean response is smooth in the angle, and one
// factorisation serves all even m. So any other β is interpolated between the nearest of those.
#pragma once

#include "meanwave/slab/slab.hpp"

namespace meanwave {

/// A plate without its particles, and the wave that falls on it.
struct LitPlate {
  Medium host;
  std::optional<Fluid> surround;  ///< only around a fluid
  double thickness;
  double beta;  ///< the incident wavenumber along y
  Wave wave = pressure_wave;
  /// If false, the cell is solved at β itself. Solids and users' layouts need that.
  bool is_interpolated = true;

  Medium outside() const { return surround.value_or(host); }
  Complex wavenumber() const { return outside().wavenumber_of(wave); }
  Wave other_wave() const { return wave == pressure_wave ? shear_wave : pressure_wave; }
  /// The power of the other wave type at this β, over the incident one's at the same displacement.
  /// It is 0 in a fluid.
  double converted_flux_ratio() const;

  struct Bare {
    Complex reflected, transmitted;  ///< each at the face that it leaves
  };
  Bare bare(double at_beta) const;

  struct Share {
    double beta, weight;
  };
  /// The waves whose weighted responses give that of `beta`. Their m are all even, or all odd.
  std::vector<Share> shares(double period) const;
};

}  // namespace meanwave
