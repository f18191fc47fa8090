// Bessel ladders at the two arguments p = k_P r and s = k_S r of a solid, and their difference.
//
// With νₙ(z) = (z/2)ⁿ/n!, the scaled functions ĥₙ = νₙ Hₙ and ǰₙ = Jₙ/νₙ tend to limits that do not
// depend on z. Static elasticity lies in what is left, so the differences are never formed by
// subtracting where the arguments are small.
#pragma once

#include "meanwave/special/bessel.hpp"

namespace meanwave {

/// ĥ₁(z) less its limit −i/π.
Complex hankel_excess(Complex z);

struct TwinLadders {
  WideVector pressure, shear;
  WideVector difference;  ///< pressure − shear
};

/// ĥ₀ … ĥ_top, for top ≥ 1.
TwinLadders outgoing_twins(Complex p, Complex s, int top);
/// ǰ₀ … ǰ_top, for |p| ≤ |s|.
TwinLadders regular_twins(Complex p, Complex s, int top);

}  // namespace meanwave
