// The exact response of a slab whose layout repeats along y, with the period P.
//
// It sends the Floquet waves βⱼ = β + 2πj/P. The period makes βP a multiple of π, so they come in
// pairs ±βⱼ, and by reciprocity what the particles send into one wave is 2/(Pαⱼ) times their form
// Bᵀ A⁻¹ B with the opposite one. Faces to another fluid reflect each wave, evanescent ones too.
#pragma once

#include "meanwave/packing/packing.hpp"
#include "meanwave/slab/slab_model.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

/// Periods that suit β, and keep the other waves from grazing: one from `least` on if that is
/// given, and otherwise one or two. `contact` is the largest contact distance of the particles.
///
/// A particle's images add Σ zʲ/√j to its field, with z = e^{i(k − β)P}. That bias falls only as
/// 1/√P, so the periods are chosen to make its mean over them least.
RealVector choose_periods(Complex k, double beta, double thickness, double contact,
                          std::optional<double> least);

struct CellResponse : SlabResponse {
  double reflected_aside, transmitted_aside;  ///< the power of the other waves, over the incident
};

/// What all layouts share at one order. Threads may share it.
class PeriodicCell {
 public:
  PeriodicCell(Fluid host, const std::vector<Particle>& particles, std::optional<Fluid> surround,
               Strip strip, double beta, int order);

  const Scene& scene() const { return scene_; }
  /// `system` must be one of that scene.
  CellResponse solve(const Configuration& configuration, System& system) const;

  /// How many Floquet waves go each way.
  static int wave_count(Fluid host, const RealVector& radii, std::optional<Fluid> surround,
                        double period, double beta, int order);

 private:
  ComplexMatrix form_of(const Configuration& configuration, System& system) const;

  Scene scene_;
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
