// How far a periodic box's structure factor is from a target, at long waves.
//
// The box's waves are grouped in thin rings. A ring of M waves, with the mean S of |ρ(q)|²/J, adds
// M (√S − √S₀)²/2q². Where S₀ = 0 that is the stealthy potential of Uche, Stillinger and Torquato
// (2004), and elsewhere it leaves each wave its speckle. The 1/q² makes all waves equally stiff.
#pragma once

#include "meanwave/packing/wave_sums.hpp"

namespace meanwave {

class RingMisfit {
 public:
  using Target = std::function<RealVector(const RealVector& q)>;

  /// For q < `highest`. Each point has a weight in ρ.
  RingMisfit(Point sides, double highest, const Target& target, RealVector weights,
             const WaveSumsMaker& make_sums);

  /// x holds (x₀, y₀, x₁, y₁, …). Adds to the gradient.
  double operator()(const Eigen::VectorXd& x, Eigen::VectorXd& gradient);
  /// The largest |S − S₀|/max(S₀, 1), at the last x.
  double error() const;

 private:
  struct Ring {
    int waves = 0;
    double q = 0, wanted = 0, factor = 0;
  };
  struct Wave {
    int at, ring;
    Complex q;
  };

  Point steps_;
  RealVector weights_;
  double norm_ = 0;
  std::vector<Ring> rings_;
  std::vector<Wave> waves_;
  std::unique_ptr<WaveSums> sums_;
};

}  // namespace meanwave
