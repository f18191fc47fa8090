// What all configurations of some kinds of particle share, in any host at one frequency.
#pragma once

#include "meanwave/equations/any_scene.hpp"
#include "meanwave/equations/coupling_kernel.hpp"

namespace meanwave {

class ContactTable;

/// Particles are coupled up to `largest_order`. One alone can be taken further.
inline constexpr int largest_lone_order = 1000;

/// Threads may share it.
struct Scene : AnyScene {
  /// Only a scalar kernel has single precision. For `strengthened_order`, see Response.
  Scene(const Medium& host, const std::vector<Particle>& particles, int order, Distances distances,
        bool with_single_precision = false, int strengthened_order = -1);
  /// Each kind has Response::unit, so that the kernel couples waves in the unit basis.
  static Scene of_unit_responses(const Medium& host, const RealVector& radii, int order,
                                 Distances distances);

  std::unique_ptr<Equations> equations() const override;

  Medium host;
  Distances distances;  ///< that the tables are made for
  bool is_round;        ///< whether every particle is
  std::vector<Response> responses;
  std::shared_ptr<const CouplingKernel> kernel;
  /// If set, configurations repeat along y.
  std::shared_ptr<const RowTable> row_table;
  /// If set, close pairs get what it holds: see contacts.hpp.
  std::shared_ptr<const ContactTable> contacts;

 private:
  void make_kernel(bool with_single_precision);
};

}  // namespace meanwave
