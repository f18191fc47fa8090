// How often a wave's power is scattered and absorbed.
//
// A unit length scatters (2/πk) Σ √(𝔫ₛ𝔫ₜ) fₛ Sₛₜ(q) f̄ₜ into a unit angle about θ, for each wave
// type. Here f = Σ Tₙ e^{inθ}, and q is the change of Re k* as a vector. What a turned particle
// scatters beyond its mean over orientations is not correlated with its neighbours, and is added
// without S. It absorbs what the particles and the host would each absorb alone. All rates are then
// scaled by one factor, so that they add up to the 2 Im k* that the mean wave loses.
#pragma once

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

/// Rates are per length.
struct TransportRates {
  /// What goes into one wave type.
  struct Into {
    double scattering = 0;
    double forward = 0;      ///< the same, weighted by the cosine of the angle of scattering
    double backscatter = 0;  ///< into a unit angle about θ = π
  };

  double scattering = 0, absorption = 0;
  double anisotropy = 0;  ///< the mean cosine of the angle of scattering
  std::array<Into, 2> into = {};
  RealVector pattern;  ///< of the wave's own type, at even steps of θ from 0 to π, in any unit
  int order = 0;       ///< of the particles

  double pattern_at(double angle) const;
};

/// `wavenumbers` holds the material's k* for each of the host's wave types.
TransportRates transport_rates(const Material& material, const ComplexVector& wavenumbers,
                               Wave incident = pressure_wave);

/// How far the power of each wave type runs along its first direction, from the rates of each. It
/// solves σᵢℓᵢ = 1 + Σⱼ Fᵢⱼℓⱼ, where Fᵢⱼ is the rate from the type i into j, weighted by cos θ.
std::array<double, 2> coupled_transport_lengths(const std::array<TransportRates, 2>& rates);

}  // namespace meanwave
