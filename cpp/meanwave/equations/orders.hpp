// The order that each particle needs, given its neighbours.
//
// The images of two discs in each other gather at a point e^{−μ} radii from the centre, with
// cosh μ = (d² + a² − b²)/(2ad). So the order n carries about e^{−nμ} of the field, and the square
// of that in the T-matrix. Only a particle with a very close neighbour needs high orders.
#pragma once

#include "meanwave/equations/scene.hpp"
#include "meanwave/geometry/configuration.hpp"

namespace meanwave {

/// At most `highest`, and such that the orders left out change the T-matrix of `modes` by about
/// `tolerance`.
std::vector<int> particle_orders(const Scene& scene, const Configuration& configuration,
                                 int highest, int modes, double tolerance);

}  // namespace meanwave
