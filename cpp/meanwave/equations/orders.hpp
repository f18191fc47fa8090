// The order that each particle needs, given its neighbours.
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

}  // namespace meanwave
