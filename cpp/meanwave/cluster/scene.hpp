#pragma once

#include "meanwave/cluster/hankel_table.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {

class Lattice;

/// What all configurations of some kinds of particle share at one frequency. Threads may share it.
template <class Real>
struct Scene {
  /// `span` is the largest distance that will be met, and `lookups` about how many distances.
  Scene(Fluid host, const std::vector<Particle>& particles, int order, double span, double lookups);

  /// One order of one kind, as simd::Assembly wants it.
  struct Channel {
    Real weight, strength, diagonal[2];
  };
  const Channel& channel(int kind, int n) const { return channels[kind * (order + 1) + n]; }

  /// The most that any unknown is driven by a field of size 1 that varies over `distance`.
  double sensitivity(double distance) const;

  Complex k;
  int order;
  bool is_round;  ///< every particle
  RealVector radii;
  WideVector strongest;  ///< the largest weight of each order
  std::vector<Response> responses;
  std::vector<Channel> channels;
  std::vector<Real> binomials;
  HankelTable<Real> hankel;
  /// If set, configurations repeat along y. Only Equations and the hierarchical solver see it.
  std::shared_ptr<const Lattice> lattice;
};

RealVector radii_of(const std::vector<Particle>& particles);

}  // namespace meanwave
