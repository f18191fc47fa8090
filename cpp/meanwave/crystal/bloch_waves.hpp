// A crystal's Bloch waves along one direction at one real frequency: the complex κ for which the
// matrix of cell_matrix.hpp is singular at q = κ (cos θ, sin θ). Any loss or dispersion will do.
//
// Its determinant, times K² − k² for each nearby free wave, has no poles, and by reciprocity is
// even in κ. So dispersion/strip_search.hpp counts its roots, and none is missed.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

struct BlochWaves {
  /// Least attenuated first, with Im κ ≥ 0. A real one stands for both ±κ, and is positive.
  ComplexVector wavenumbers;
  Truncation truncation;
};

/// If the direction is that of a short reciprocal vector G, κ repeats by |G|, and Re κ is given
/// within ±|G|/2. Otherwise it lies in the first zone, or a little beyond that if it is complex.
/// For `noise`, see Crystal.
BlochWaves bloch_waves(const Cluster& cell, double angle, int count, double noise,
                       const ClusterOptions& options);

}  // namespace meanwave
