// The field of many particles at many points, by the fast multipole method (Greengard and Rokhlin,
// 1987) on two trees.
//
// A box of particles has one outgoing expansion, and a box of points one regular expansion. Where
// the gap between two boxes exceeds the larger radius, Graf's theorem takes one to the other, and
// its terms fall as 2⁻ⁿ. What stays too near is left to be summed directly.
#pragma once

#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/geometry/configuration.hpp"
#include "meanwave/particles/medium.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

/// Some points, with the field there of all but the particles that are near.
struct Patch {
  std::span<const int> indices;
  std::vector<Point> points;
  ComplexVector values;
  std::vector<int> nearby;
};

/// Calls `finish`, perhaps from several threads, for patches that hold each point once.
void sum_far_fields(Complex k, const Configuration& configuration, const RealVector& radii,
                    const std::vector<Harmonics>& outgoing, std::span<const Point> points,
                    double tolerance, int threads, const std::function<void(Patch&)>& finish);

/// Some particles, with the wave that falls on each from all but the particles that are near.
struct ExcitedGroup {
  std::span<const int> particles;
  std::vector<Harmonics> regular;  ///< each to one more order than the particle's outgoing wave
  std::vector<int> nearby;         ///< it includes the group
};

/// The same for one wave type's potential about the particles themselves. The groups and their
/// near particles depend on neither the wave type nor the amplitudes.
void sum_far_waves(const Medium& host, Wave wave, const Configuration& configuration,
                   const RealVector& radii, const std::vector<Harmonics>& outgoing,
                   double tolerance, int threads,
                   const std::function<void(const ExcitedGroup&)>& finish);

}  // namespace meanwave
