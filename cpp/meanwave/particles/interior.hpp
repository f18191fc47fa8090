#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave {

/// What a particle with fₙ = √|Tₙ| adds to the field within its own circle, ready for a Hankel
/// transform: the value of each order n ≥ 0 at some radii, times the weight of ∫ … r dr.
struct InteriorIntegrand {
  /// For transforms up to `highest_q`.
  InteriorIntegrand(const Response& response, Complex k, double highest_q);

  RealVector radii;
  ComplexMatrix values;  ///< (radius, n)
};

}  // namespace meanwave
