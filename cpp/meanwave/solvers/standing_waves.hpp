// The Foldy-Lax equations of lossless particles in a lossless fluid, in real arithmetic.
//
// With H = J + iY, Graf's theorem and the conservation of energy give A = iM − B Bᵀ. Here M is real
// and holds the standing waves Y, and B holds all the modes about the origin. So with K = Bᵀ M⁻¹ B,
//
//   Bᵀ A⁻¹ B = (i − K)⁻¹ K.
//
// Factoring M takes a quarter of the work, which pays if the cluster radiates in few modes. Leaving
// out the other modes makes the result approximate, so only the coarse levels of a run use it.
#pragma once

#include "meanwave/solvers/lane_batch.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

/// Whether the scene's equations take that form, with no pivot near zero.
bool suits_standing_waves(const Scene& scene);

/// The modes that B must hold, for those up to `modes` of a cluster whose size is kR.
int standing_modes_for(double kr, int modes);

/// It gives only the diagonal of the form. The equations must have a tuned assembly.
class StandingSystem final : public System {
 public:
  using System::System;

  void factor(const Configuration& configuration, const Request& request) override;
  void foresee(std::span<const Configuration> configurations, const Request& request) override {
    batch_.solve(configurations, request.modes);
  }
  ComplexMatrix form() const override;
  bool holds(const Fidelity& lower) const override { return fidelity_.holds(lower); }
  const ComplexVector& form_diagonal(int order) override;
  double bytes() const override { return single_.bytes() + double_.bytes(); }

 private:
  bool has_factors() const override { return false; }
  void substitute(std::vector<ComplexMatrix>&, int) const override {}

  LaneBatch batch_{equations_->plain_scene(), fidelity_};
  SymmetricSystem<float> single_;
  /// Real pivots are often small by chance. It takes over if single precision cannot bear that.
  SymmetricSystem<double> double_;
  bool is_single_ = true;
  int modes_ = 0;
  ComplexVector diagonal_;
};

}  // namespace meanwave
