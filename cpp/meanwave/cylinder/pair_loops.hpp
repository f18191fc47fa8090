// The loops of dispersion/particle_pair.hpp, as couplings of the radial equation.
#pragma once

#include "meanwave/cylinder/averaged_kernel.hpp"
#include "meanwave/dispersion/model.hpp"

namespace meanwave {

/// L and L A₁₂ at the nodes of a quadrature in distance. It serves any lower order or grid of q.
class PairLoops {
 public:
  /// Two particles that nearly touch excite high orders in each other, which the mean field does
  /// not carry. So the loops may go up to `highest_order`, beyond the radial equation's.
  PairLoops(const Cylinder& cylinder, const LoopMedium& medium, int order, int highest_order,
            double highest_q);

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
