// Waves that bounce between the same two particles, which the quasi-crystalline approximation
// drops.
//
// In the plain pair model they travel through the bare host, however far apart the two are. But the
// other particles scatter them on the way. The dressed model accounts for that with the effective
// wavenumber: each crossing gains the factor exp(i (k* − k)(ρ − a₁₂)), for the gap beyond contact,
// where others can stand. At contact, and in a dilute material, the two models agree.
//
// In a dense fluid, pairs crowd at contact because third particles press on them, and those screen
// the loops by about as much. So the screened model weights its loops by g(ρ)/g(a₁₂). For long
// waves that agrees with the three-point parameter of hard discs, which stays near its dilute form
// φ/3 (Torquato and Lado, 1988).
#pragma once

#include "meanwave/cylinder/averaged_kernel.hpp"

namespace meanwave {

/// A distance at which two particles alone resonate, and the half-width about it.
struct PairResonance {
  double distance, width;
};
std::vector<PairResonance> pair_resonances(const Response& first, const Response& second, Complex k,
                                           double contact, double reach);

struct LoopOptions {
  Complex wavenumber;  ///< of the medium between the two particles
  /// Two particles that nearly touch excite high orders in each other, which the mean field does
  /// not carry. So the loops may go up to this order, beyond the radial equation's.
  int highest_order = 0;
  bool is_screened = false;
};

/// L and L A₁₂ at the nodes of a quadrature in distance. It serves any lower order or grid of q.
class PairLoops {
 public:
  PairLoops(const Cylinder& cylinder, int order, double highest_q, const LoopOptions& options);

  /// Whether L has a pole close to the distances that occur.
  bool resonant() const { return resonant_; }
  /// Adds g L A₁₂ to `couplings`, and returns the spectra of g L. In those, `from` names the
  /// partner's species, and the order on which L acts.
  Couplings add_to(Couplings& couplings, int order, const SpectralGrid& grid) const;

 private:
  /// Rows n ≥ 0, with column m + order for order m, times the node's weight and g.
  struct Node {
    int pair, index;
    ComplexMatrix local, exchange;
  };

  int species_, order_;
  bool resonant_ = false;
  RealVector distances_;
  std::vector<Node> nodes_;
};

}  // namespace meanwave
