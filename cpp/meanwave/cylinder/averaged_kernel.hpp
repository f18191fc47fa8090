// The kernel of the averaged equation, as a function of the wavenumber q.
//
// A convolution with K(ρ) e^{i(n'−n)ψ} takes V_{N−n'}(q r) to K̂(q) V_{N−n}(q r), where
// K̂ = 2π ∫ K(ρ) J_{n'−n}(qρ) ρ dρ. No two centres are more than a diameter apart, so K is cut off
// a little beyond that, and K̂ has no pole at q = k. Everything is balanced by √|Tₙ|.
//
//   boundary layer   K = g A₁₂,  with (A₁₂)ₙₙ' = Tₙ H_{n'−n}(kρ)
//   pairs            K = g (I + L) A₁₂,  and a local term ∫ 𝔫 g L,  with L = (I − A₁₂A₂₁)⁻¹ − I
#pragma once

#include <optional>

#include "meanwave/cylinder/cylinder.hpp"

namespace meanwave {

/// Channel `to` receives weight · spectrum(q) · channel `from`.
struct Coupling {
  int to, from;
  Complex weight;
  int spectrum;
};

struct Couplings {
  std::vector<Coupling> terms;
  std::vector<RealMatrix> spectra;  ///< each (q, [Re, Im])

  int add_spectrum(const Eigen::VectorXcd& values);
};

/// The distance at which K is cut off.
inline double kernel_cutoff(const Cylinder& cylinder) {
  return 2 * cylinder.radius + cylinder.structure().largest_contact();
}

/// Wavenumbers q with weights for ∫ … q dq, tapered to zero at the highest.
struct SpectralGrid {
  SpectralGrid(const Cylinder& cylinder, double highest);

  double highest, cutoff;  ///< of q, and of distance
  RealVector q;
  Eigen::VectorXd weights;
};

/// 2π ∫ H_l(kρ) J_l(qρ) ρ dρ from `from` to the cutoff, times scales[l], as (q, l).
ComplexMatrix outgoing_spectra(Complex k, double from, const SpectralGrid& grid,
                               const WideVector& scales);

/// 2π Σ_ρ f(ρ, j) J_l(qρ), for the columns j of each integrands[l], which hold their weights.
std::vector<ComplexMatrix> hankel_transforms(const RealVector& q, const RealVector& distances,
                                             const std::vector<ComplexMatrix>& integrands);

/// The quasi-crystalline part, g A₁₂.
Couplings direct_couplings(const Cylinder& cylinder, const std::vector<Response>& responses,
                           const SpectralGrid& grid);

}  // namespace meanwave
