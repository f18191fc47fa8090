// The material of which a given layout is a sample, and how far by chance the layout's wavenumber
// may lie from the material's. benchmarks/layout_errors.py tests these errors.
//
// A long wave shows k*² in its curvature within the fitted radius. In a fluid its flux through a
// circle is the sum of the compressibility inside, and its slope there is that flux times the
// density on the circle. So with x = r²/radius², the fit averages the two with the weights
//
//   central: 3 (1 − x)²,      ring: 6 x (1 − x).
//
// In a solid, the density has the central weight and the stiffness the ring weight. A chance
// crowding of particles may change the two oppositely, but the weights keep those changes from
// cancelling. Shorter waves show k* in their phase, where the two weights become one.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/quantities/wave_trial.hpp"

namespace meanwave {

int count_within(const Configuration& layout, double radius);

/// A material of a few of the layout's particles, at this share of its density within `radius`.
Material representative_material(const Cluster& cluster, Wave wave, double radius,
                                 double share = 1);

/// The errors of the two parts of k* from the chance amount and mixture of particles. `guess` is
/// the theory's k* for the first layout's `representative_material`.
Complex error_from_amount(const std::vector<Cluster>& layouts, const WaveTrial& trial, Wave wave,
                          Complex guess);

/// The same from their chance arrangement. What is scattered is a sum over about (kR)² speckles.
Complex error_from_speckle(Complex wavenumber, Complex host, double radius, int layouts);

}  // namespace meanwave
