// The period of each sampled layout of a slab.
//
// A particle's images add Σ zʲ/√j to its field, with z = ±e^{ikP}. A guided wave adds Σ zʲ with its
// own k, which does not fall with P at all. The response is analytic for |z| < 1, so its mean over
// the phase of z is its value without images. Hence each layout draws its own P, from a range of
// several wavelengths.
//
// An oblique wave is interpolated (floquet.hpp), which needs P to be longer than the way that it
// travels along the plate. Where that would cost too much, P keeps to the multiples of π/β.
#pragma once

#include "meanwave/packing/packing.hpp"
#include "meanwave/particles/particle.hpp"
#include "meanwave/slab/floquet.hpp"

namespace meanwave {

class Periods {
 public:
  /// `contact` is the largest contact distance, and `count` the particles in a unit of length along
  /// y. No period is below `least`.
  Periods(const LitPlate& plate, double contact, double count, std::optional<double> least);

  double shortest() const { return shortest_; }
  double longest() const { return shortest_ + spread_; }
  /// The period that this share of the layouts stay below.
  double operator()(double share) const;
  /// Periods that stand for them all, with equal weights.
  RealVector quantiles() const;

 private:
  bool interpolates_well() const;

  LitPlate plate_;
  double shortest_, spread_;
  double step_ = 0;  ///< what every period is a multiple of, or 0
};

/// The likely bias that images leave in R and T, in a mean over these periods.
double image_bias(const LitPlate& plate, const std::vector<Particle>& particles,
                  const Filling& filling, const RealVector& periods);

}  // namespace meanwave
