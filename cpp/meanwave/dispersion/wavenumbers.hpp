// Effective wavenumbers. Of each pair ±k*, the one with Im k* ≥ 0 is given. The exception is a
// forward wave that gains energy from an unrealisable correlation, which keeps its direction.
#pragma once

#include "meanwave/dispersion/determinant.hpp"

namespace meanwave {

/// Two values that agree to this share belong to one root.
inline constexpr double same_root_share = 1e-6;

struct Root {
  Complex wavenumber;
  /// k*² − k², for the host's wave of the same type. It keeps its digits when k* is close to k.
  Complex shift;
  Parity parity;
  Wave wave = pressure_wave;  ///< `wave_of` its parity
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
  int least_order = 0;                ///< where the order is chosen
  bool even_only = false;             ///< odd waves are not excited in a cylinder
  std::optional<Parity> parity = {};  ///< only roots of this parity
  std::optional<Wave> wave = {};      ///< only roots of this wave type
};

/// All the roots asked for, verified by the argument principle.
Roots find_roots(const Material& material, const RootQuery& query);

/// The root that Muller's method reaches from `guess`, with the sign nearer to it.
std::optional<Root> polish_root(const Material& material, int order, Parity parity, Complex guess);

/// 𝔫(s) Fₙ(s) of each species, for the root's principal k*, up to a common factor.
std::vector<Potentials> root_amplitudes(const Material& material, int order, const Root& root);

/// Fₙ(s) of a root as [species][wave type][n], of unit length and with its largest entry positive.
ComplexVector eigenvector(const Material& material, int order, const Root& root);

}  // namespace meanwave
