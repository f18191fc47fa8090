// The field on the boundary of a shape of radius 1, under each incident channel.
//
// On a closed curve the unknowns are u, and x with the normal derivatives a x outside and b x
// inside. Adding Green's identities of the two sides (Müller, 1969) cancels what is hypersingular:
//
//   u − (K − K₁) u + (a S − b S₁) x = u_inc,
//   (a + b) x/2 + (a K′ − b K₁′) x − (N − N₁) u = ∂u_inc/∂n.
//
// This has no spurious resonance. A hard shape is a = 0 and a soft one b = 0. Their outside ignores
// the inside, which is given loss so that it cannot resonate either.
//
// A thin rigid arc carries only the jump of u, a sine series in t that vanishes at the tips as it
// should. Galerkin's method on N u = −∂u_inc/∂n, integrated by parts (Maue, 1949), needs only S.
#pragma once

#include <span>

#include "meanwave/shapes/outline.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

struct Media {
  Complex k, inner_k;
  Complex outer_share, inner_share;  ///< a and b

  static Media hard(Complex k) { return {k, lossy(k), 0, 1}; }
  static Media soft(Complex k) { return {k, lossy(k), 1, 0}; }
  /// `density` is the inner one over the outer.
  static Media penetrable(Complex k, Complex inner_k, Complex density) {
    return {k, inner_k, 1 / (1 + std::abs(density)), density / (1 + std::abs(density))};
  }
  bool is_penetrable() const { return outer_share != 0.0 && inner_share != 0.0; }

 private:
  static Complex lossy(Complex k) { return k + 0.7 * imaginary_unit; }
};

/// As (node, channel). Normal derivatives are multiplied by |z′|.
struct Traces {
  ComplexMatrix values, fluxes;
};

/// The regular or the outgoing channels at some places, each order times its factor.
Traces channel_traces(Translation form, Complex k, std::span<const Place> places,
                      const WideVector& factors);

/// u and x. The incident waves are `incident`.
Traces solve_closed(const Curve& curve, const Media& media, const Traces& incident);
/// Half the jump of u, on each side of a doubled arc.
Traces solve_arc(const Curve& curve, Complex k, const Traces& incident);

}  // namespace meanwave
