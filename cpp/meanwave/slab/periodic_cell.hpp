// The exact response of a slab whose layout repeats along y, with the period P.
//
// It sends the Floquet waves βⱼ = β + 2πj/P. The period makes βP a multiple of π, so they come in
// pairs ±βⱼ, and by reciprocity what the particles send into one wave is 2/(Pαⱼ) times their form
// Bᵀ A⁻¹ B with the opposite one. Faces to another fluid reflect each wave, evanescent ones too.
#pragma once

#include "meanwave/cluster/solver.hpp"
#include "meanwave/packing/packing.hpp"
#include "meanwave/slab/slab_model.hpp"

namespace meanwave {

/// One or two periods from `shortest` on that suit β, and keep the other waves from grazing.
///
/// A particle's images add Σ zʲ/√j to its field, with z = e^{i(k − β)P}. That bias falls only as
/// 1/√P, so the periods are chosen to make its mean over them least.
RealVector choose_periods(Complex k, double beta, double shortest, bool takes_two);

struct CellResponse : SlabResponse {
  double reflected_aside, transmitted_aside;  ///< the power of the other waves, over the incident
};

/// What all layouts share at one order. Threads may share it.
class PeriodicCell {
 public:
  PeriodicCell(Fluid host, const std::vector<Particle>& particles, std::optional<Fluid> surround,
               Strip strip, double beta, int order);

  /// A tolerance of zero asks for the dense solver, whose workspace is `system`.
  CellResponse solve(const Configuration& configuration, double tolerance,
                     SymmetricSystem<double>& system) const;

  /// How many Floquet waves go each way.
  static int wave_count(Fluid host, const RealVector& radii, std::optional<Fluid> surround,
                        double period, double beta, int order);

 private:
  ComplexMatrix form_of(const Configuration& configuration, double tolerance,
                        SymmetricSystem<double>& system) const;

  Scene<double> scene_;
  Fluid host_;
  std::optional<Fluid> surround_;
  Strip strip_;
  int count_, incident_;
  /// For the forward waves by rising β, and then the backward ones.
  RealVector betas_;
  std::vector<Exponential> waves_;
  std::vector<ComplexMatrix> channels_;  ///< for each kind, as (wave, channel)
};

}  // namespace meanwave
