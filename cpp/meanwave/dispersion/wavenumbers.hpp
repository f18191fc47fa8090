// Effective wavenumbers. Of each pair ±k*, the one with Im k* ≥ 0 is given. The exception is a
// forward wave that gains energy from an unrealisable correlation, which keeps its direction.
#pragma once

#include "meanwave/dispersion/determinant.hpp"

namespace meanwave {

struct Root {
  Complex wavenumber;
  Complex shift;  ///< k*² − k² for the `reference_wavenumber` k, which keeps its digits when k* is
                  ///< close to k
  Parity parity;
  Wave wave = pressure_wave;
};

/// A little off the dispersion equation: k* has this added.
Root moved_root(const Root& root, Complex by);

struct Roots {
  std::vector<Root> roots;  ///< by rising attenuation
  int order;
};

struct RootQuery {
  int count = 1;  ///< the least attenuated; ignored if there is a box
  struct Box {
    double real_from, real_to, imag_from, imag_to;
  };
  std::optional<Box> box = {};
  std::optional<int> order = {};
  int least_order = 0;     ///< where the order is chosen
  bool even_only = false;  ///< odd waves are not excited in a cylinder
  /// Only roots of this parity, which in a solid host are those of one wave type.
  std::optional<Parity> parity = {};
  std::optional<Wave> wave = {};  ///< only roots of this wave type
};

/// All the roots asked for, verified by the argument principle.
Roots find_roots(const Material& material, const RootQuery& query);

/// The root that Muller's method reaches from `guess`, with the sign nearer to it.
std::optional<Root> polish_root(const Material& material, int order, Parity parity, Complex guess);

/// Fₙ(s) of a root as [species][n], or in a solid host as [species][P or S][n], of unit length and
/// with its largest entry positive.
ComplexVector eigenvector(const Material& material, int order, const Root& root);

}  // namespace meanwave
