// The likely error of the quasi-crystalline k*, from a formula that costs almost nothing.
//
// That approximation drops recurrent scattering: the waves that return to a particle from another.
// The order n shifts k* by the share sₙ = 2𝔫|Tₙ|/|k*|², and a return changes sₙ by the share
//
//   near = φ |Tₙ H₂ₙ(k a₁₂)|²       from a neighbour,
//   far  = η = 𝔫 max|Tₙ|²/|k*|²     from distant particles.
//
// The error of Re k* is |k*| Σ sₙ (cₙ near + c far). That of Im k* has three parts.
//  - The near returns differ from particle to particle, so they scatter even where the arrangement
//    is so regular that little else does. This is their sum, with the attenuation by independent
//    particles in place of sₙ |k*|. A slower medium takes more of that power, by |k*/k|⁴.
//  - The approximation lets particles scatter long waves into the bare host, and not into the
//    effective medium. That changes the attenuation by about as much as the two media differ.
//  - Absorption has twice the relative error of k* − k.
//
// In a solid host, sₙ is that of the wave's own type, a return from a neighbour is the 2 × 2
// product of both types, and the orders 0 and 2 return to one another too. fitted_constants.hpp
// holds the factors.
//
// Two errors are beyond the loops of pairs, so the automatic model has them too.
//  - A particle's own wave goes as ln k, but should go as ln k*. With x = |k*²/k² − 1| for the
//    slowest wave, that changes T by the share |T| ln(1 + x)/π. Loops hold only the first order in
//    x, and miss about x/(1 + x) of it. This dominates for fixed rods in a solid or a viscous
//    fluid.
//  - Where species of opposite contrast cancel, so do their loops. The three-particle terms, which
//    are smaller by φ, do not.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

/// Each holds the likely errors of Re k* and of Im k*.
struct PaperError {
  Complex whole;
  Complex beyond_pairs;  ///< the part that loops do not mend
};

/// For a root found with the particles cut at `order`.
PaperError paper_error(const Material& material, int order, const Root& root);

/// Throws if the host is a viscous fluid, and the particles' boundary layers overlap so much that
/// each changes the drag on the others.
void require_separate_boundary_layers(const Material& material);

/// An error of k* as the relative errors of the phase speed and of the attenuation. The
/// second is relative to |Im k*| plus its error, since the theory mostly gives too little.
std::array<double, 2> relative_errors(Complex wavenumber, Complex error);

}  // namespace meanwave
