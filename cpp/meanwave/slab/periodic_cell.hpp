// The exact response of a slab whose layout repeats along y, by periodic/row.hpp.
//
// The incident wave is solved for as it is, or as the weighted Floquet waves of floquet.hpp. Faces
// to another fluid reflect each Floquet wave, evanescent ones too.
#pragma once

#include "meanwave/periodic/row.hpp"
#include "meanwave/slab/floquet.hpp"
#include "meanwave/slab/slab_waves.hpp"

namespace meanwave {

struct CellResponse : SlabResponse {
  double reflected_aside, transmitted_aside;  ///< the power of the other waves, over the incident
};

/// What a layout of one period needs at one order.
class PeriodicCell {
 public:
  /// `scene` holds the particles, for distances up to twice the period.
  PeriodicCell(const LitPlate& plate, const Scene& scene, double period, int particles);

  CellResponse solve(const Configuration& configuration, const Fidelity& fidelity) const;

  /// The Floquet waves that go towards +x, by wave type and then by rising β.
  static std::vector<PlaneWave> forward_waves(const LitPlate& plate, const RealVector& radii,
                                              double period, int order);

 private:
  /// The place among the forward waves of that nearest to this β.
  int place_of(Wave type, double beta) const;
  /// The waves that leave the faces, forward and then backward, in a column for each of the shares.
  ComplexMatrix leaving_waves(const Configuration& configuration, const Fidelity& fidelity) const;

  LitPlate plate_;
  std::vector<LitPlate::Share> shares_;
  Row row_;
  /// The forward waves and then the backward ones, from the face where each enters.
  std::vector<PlaneWave> waves_;
  int count_;             ///< of each
  std::vector<int> lit_;  ///< the place of each share
};

}  // namespace meanwave
