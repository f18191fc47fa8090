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

#include "meanwave/equations/scene.hpp"
#include "meanwave/linalg/dense.hpp"

namespace meanwave {

/// Whether the scene's equations take that form, with no pivot near zero.
bool suits_standing_waves(const Scene& scene);

/// The modes that B must hold, for those up to `modes` of a cluster whose size is kR.
int standing_modes_for(double kr, int modes);

/// The diagonal of the form for the modes up to `modes`, from K.
ComplexVector radiating_diagonal(const RealMatrix& standing_form, int modes);

}  // namespace meanwave
