// The control variate: a sum over particles, Σᵢ h_N(rᵢ), that follows T_N and needs no solve.
//
// h is a fitted mix of a few features: single scattering Σₙ Tₙ J_{N−n}(kr)², the same in Foldy's
// effective medium, and two slow ones that count particles. It is constant on thin rings, so that
// its mean is an exact sum wherever the packing's density is known.
#pragma once

#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/moments.hpp"

namespace meanwave {

class Control {
 public:
  static constexpr int features = 4;

  /// Holds every feature of every mode, as [mode][feature].
  Control(const Ensemble& ensemble, int order, int modes);
  /// Holds one mix for each mode.
  Control mixed(const ComplexVector& coefficients) const;

  void evaluate(const Configuration& configuration, Complex* values) const;
  ComplexVector mean(const Filling& filling) const;

 private:
  Control() = default;

  int rings_ = 0;
  double ring_width_ = 0;
  ComplexMatrix table_;  ///< a column for each species and ring
};

struct ControlFit {
  ComplexVector mix = {};
  Moments control = Moments();   ///< of the mix
  Moments residual = Moments();  ///< of the values less the mix
};

/// The least-squares mix for each row of `values`. Both matrices have a column for each sample.
ControlFit fit_control(const ComplexMatrix& features, const ComplexMatrix& values);

}  // namespace meanwave
