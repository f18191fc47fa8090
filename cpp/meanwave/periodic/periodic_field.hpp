// The field of a solved configuration that repeats, in any host.
//
// In the host it is a lattice sum of each particle's outgoing waves. Inside a particle, or one of
// its images, it follows from the field that falls on that particle, as in fields/field.hpp.
#pragma once

#include "meanwave/equations/bloch.hpp"

namespace meanwave {

struct IncidentWave {
  PlaneWave wave;
  Complex amplitude;
};

/// The field of those waves.
FieldValue value_of(std::span<const IncidentWave> waves, const Medium& host, Point at);

/// All that it refers to must outlive it.
struct PeriodicField {
  const Scene& scene;
  const Configuration& configuration;
  Wavevector bloch;
  std::span<const ComplexMatrix> solutions;  ///< one column for each particle, at the scene's order
  /// An incident wave, or the free waves that the lattice sums leave out.
  std::span<const IncidentWave> falling;
  double tolerance;

  /// The total field minus that of `falling`, with all components of each point in turn. The total
  /// is zero inside a core.
  ComplexVector scattered(std::span<const Point> points, int threads) const;
};

}  // namespace meanwave
