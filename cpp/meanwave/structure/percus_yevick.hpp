// The Percus-Yevick closure for a mixture of hard discs, which has no closed form in 2D.
//
// With γ = h − c, the closure is c = −(1 + γ) inside contact and c = 0 outside, where g = 1 + γ.
// Ornstein-Zernike gives γ̂ = (I − ĉ 𝔫)⁻¹ ĉ 𝔫 ĉ. The jump of c at contact makes γ̂ decay slowly, so
// its share, a convolution of two discs, is taken out and added back as the area of a lens.
#pragma once

#include "meanwave/structure/correlation.hpp"

namespace meanwave {

inline constexpr double densest_percus_yevick = 0.75;

/// One table for each pair, in the order that Microstructure takes.
std::vector<CorrelationTable> percus_yevick(const RealVector& radii, const RealVector& densities,
                                            double separation);

}  // namespace meanwave
