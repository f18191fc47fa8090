// How often a wave's power is scattered and absorbed, for scalar waves.
//
// A unit length scatters (2/πk) Σ √(𝔫ₛ𝔫ₜ) fₛ Sₛₜ(q) f̄ₜ into a unit angle about θ, where
// f = Σ Tₙ e^{inθ} and q = 2 Re k* sin(θ/2). What a turned particle scatters beyond its mean over
// orientations is not correlated with its neighbours, and is added without S. It absorbs what the
// particles and the host would each absorb alone. Both rates are then scaled by one factor, so that
// they add up to the 2 Im k* that the mean wave loses.
#pragma once

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

/// Rates are per length.
struct TransportRates {
  double scattering = 0, absorption = 0;
  double anisotropy = 0;  ///< the mean cosine of the angle of scattering
  RealVector pattern;     ///< the power at even steps of θ from 0 to π, in any unit
  int order = 0;          ///< of the particles

  double pattern_at(double angle) const;
};

/// `wavenumber` is the material's k*. The host must be a fluid.
TransportRates transport_rates(const Material& material, Complex wavenumber);

}  // namespace meanwave
