// How far the dispersion equation's phase speed is likely to be off.
//
// The quasi-crystalline approximation drops the waves that return to a particle from another. The
// order n shifts k* by the share sₙ = 2𝔫|Tₙ|/|k*|², and a return changes that by its own strength:
//
//   from a neighbour   φ |Tₙ H₂ₙ(k a₁₂)|²
//   from afar          η = 𝔫 max|Tₙ|²/|k*|²
//
// The estimate is Σ sₙ (cₙ near + c far), times |k*|/Re k*. The constants were fitted to the map in
// docs/accuracy.md. In a solid host, sₙ is that of the wave's own type, a return from a
// neighbour is the 2 × 2 product of both types, and the orders 0 and 2 return to one another too.
#pragma once

#include "meanwave/dispersion/dispersion_function.hpp"

namespace meanwave {

/// Relative, for a root found with the particles cut at `order`.
double speed_error(const Material& material, int order, Complex wavenumber, Parity parity);

}  // namespace meanwave
