// What all configurations of some kinds of particle share, in a fluid host at one frequency.
#pragma once

#include <optional>

#include "meanwave/equations/hankel_table.hpp"
#include "meanwave/equations/host_scene.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {

class ContactTable;
class Lattice;

/// The numbers that the vectorised kernels read, in one precision.
template <class Real>
struct KernelTables {
  KernelTables(Complex k, const std::vector<Response>& responses, int order, Distances distances);

  /// One order of one kind of particle: see simd::Assembly.
  struct Channel {
    Real weight, strength, diagonal[2];
  };
  const Channel& channel(int kind, int n) const { return channels[kind * (order + 1) + n]; }

  int order;
  std::vector<Channel> channels;
  std::vector<Real> binomials;
  HankelTable<Real> hankel;
};

struct Scene final : HostScene {
  Scene(Fluid host, const std::vector<Particle>& particles, int order, Distances distances,
        bool with_single_precision = false);

  std::unique_ptr<Equations> equations() const override;
  Wide t_size(int kind, int n) const override { return responses[kind].strongest(n); }
  bool is_resonant(int kind, int n) const override;
  double site_weight(int kind, int n) const override { return tables.channel(kind, n).weight; }

  /// The most that any unknown is driven by a field of size 1 that varies over `distance`.
  double sensitivity(double distance) const;

  Complex k;
  double span;    ///< the largest distance that the tables are made for
  bool is_round;  ///< whether every particle is
  std::vector<Response> responses;
  WideVector strongest;  ///< the largest weight of each order
  KernelTables<double> tables;
  std::optional<KernelTables<float>> single_tables;
  /// If set, configurations repeat along y.
  std::shared_ptr<const Lattice> lattice;
  /// If set, close pairs get what it holds: see contacts.hpp.
  std::shared_ptr<const ContactTable> contacts;
};

}  // namespace meanwave
