// The order that each particle needs, given its neighbours, and how much each order matters.
//
// The images of two discs in each other gather at a point e^{−μ} radii from the centre, with
// cosh μ = (d² + a² − b²)/(2ad). So the order n carries about e^{−nμ} of the field, and the square
// of that in the T-matrix. Only a particle with a very close neighbour needs high orders.
#pragma once

#include "meanwave/equations/scene.hpp"

namespace meanwave {

/// μ for the disc of radius a.
double image_depth(double distance, double a, double b);

/// Each particle's order. Throws if the highest lies beyond the scene's.
std::vector<int> particle_orders(const Scene& scene, const Configuration& configuration,
                                 const Orders& wanted);

/// For Equations::importance. An order is as large as a plane wave makes it, or the image of the
/// closest neighbour, or the highest mode. Two particles that resonate together break that rule. In
/// a solid host the kernel cannot say whether any will, so there every order has the importance 1.
class OrderImportances {
 public:
  /// Every order has the importance 1.
  OrderImportances() = default;
  /// The configuration must outlive this.
  OrderImportances(const Scene& scene, const Configuration& configuration, const Orders& orders);

  bool are_all_one() const { return depths_.empty(); }
  double operator()(int particle, int n) const;

 private:
  std::span<const int> kinds_;
  RealMatrix alone_, image_gains_;  ///< as (order, kind)
  RealVector depths_;               ///< the least μ of each particle
};

}  // namespace meanwave
