// The exact response of a slab whose layout repeats along y, with the period P.
//
// It sends the Floquet waves of floquet.hpp. They come in pairs ±βⱼ, and by reciprocity what the
// particles send into one wave is 2/(Pαⱼ) times their form Bᵀ A⁻¹ B with the opposite one. Faces to
// another fluid reflect each wave, evanescent ones too.
#pragma once

#include "meanwave/slab/floquet.hpp"
#include "meanwave/slab/slab_waves.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

struct CellResponse : SlabResponse {
  double reflected_aside, transmitted_aside;  ///< the power of the other waves, over the incident
};

/// What a layout of one period needs at one order.
class PeriodicCell {
 public:
  /// `scene` holds the particles, for distances up to twice the period.
  PeriodicCell(const LitPlate& plate, Scene scene, double period, int particles);

  CellResponse solve(const Configuration& configuration, const Fidelity& fidelity) const;

  /// How many Floquet waves go each way.
  static int wave_count(const LitPlate& plate, const RealVector& radii, double period, int order);

 private:
  int index_of(const LitPlate::Share& share) const {
    return int(share.half_turns + count_ - 1) / 2;
  }
  ComplexMatrix form_of(const Configuration& configuration, const Fidelity& fidelity) const;
  /// The waves that leave the faces, in a column for each of the shares.
  ComplexMatrix leaving_waves(const Configuration& configuration, const Fidelity& fidelity) const;

  LitPlate plate_;
  Scene scene_;
  double period_;
  std::vector<LitPlate::Share> shares_;
  int count_;
  /// For the forward waves by rising β, and then the backward ones.
  RealVector betas_;
  std::vector<Exponential> waves_;
  std::vector<ComplexMatrix> channels_;  ///< for each kind, as (wave, channel)
};

}  // namespace meanwave
