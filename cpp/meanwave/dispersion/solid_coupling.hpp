// The coupling between the unknowns of two particles in a solid host, as simd/solid_kernel.hpp
// derives it. Its ladders are ĥ_l(kρ) (a₁₂/ρ)ˡ, in two columns: for P, and for P − S.
#pragma once

#include "meanwave/particles/response.hpp"

namespace meanwave {

/// ĥ_l(kr) for l = 0 … top, as (l, P or P − S).
ComplexMatrix twin_columns(const Medium& host, double r, int top);

/// The factors on the two columns of the ladder, at the order |n − m| and at the order n + m.
struct CouplingFactors {
  Complex low[2], high[2];
};

struct SolidUnknown {
  int order;
  Eigen::Vector2d shares;  ///< see Response
  double relative_radius;  ///< its particle's radius over the contact distance
};

/// `scales` holds νₙ(k a₁₂) of each wave type.
CouplingFactors solid_coupling(const SolidUnknown& a, const SolidUnknown& b,
                               const WideVector (&scales)[2]);

}  // namespace meanwave
