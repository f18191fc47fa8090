// The classical estimates, for comparison. With f(θ) = Σ 𝔫 Tₙ e^{inθ}, summed over species:
//
//   Foldy (1945)            k*² = k² − 4i f(0)
//   Waterman-Truell (1961)  … + 4 [f(π)² − f(0)²]/k²
//   Linton-Martin (2005)    … − (8/k²) Σ Σ |n − m| fₙ fₘ
#pragma once

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

enum class Estimate { foldy, waterman_truell, linton_martin };

Complex classical_wavenumber(const Material& material, int order, Estimate estimate);

/// The density and bulk modulus for long waves, relative to the host's.
struct LongWave {
  Complex density, modulus;
};
LongWave long_wave_limit(const Material& material);

}  // namespace meanwave
