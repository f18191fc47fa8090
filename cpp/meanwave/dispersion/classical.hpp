// The classical estimates, for comparison. With f(θ) = Σ 𝔫 Tₙ e^{inθ}, summed over species:
//
//   Foldy (1945)            k*² = k² − 4i f(0)
//   Waterman-Truell (1961)  … + 4 [f(π)² − f(0)²]/k²
//   Linton-Martin (2005)    … − (8/k²) Σ Σ |n − m| fₙ fₘ
//
// In a solid host, f is that of one wave type. The last estimate then gains the wave that is
// converted by one particle and back by another (Conoir and Norris, 2010). With k′ for the other
// type, that is
//
//   − 16/(k² − k′²) Σ Σ (k/k′)^|n − m| fₙ(from k′) fₘ(to k′).
#pragma once

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

enum class Estimate { foldy, waterman_truell, linton_martin };

Complex classical_wavenumber(const Material& material, int order, Estimate estimate,
                             Wave wave = pressure_wave);

/// The density and the moduli for long waves. The density is relative to the host's. The bulk
/// modulus, in plane strain, and the shear modulus are relative to its ρ c² for pressure waves.
struct LongWave {
  Complex density, modulus, shear_modulus = 0;
};
LongWave long_wave_limit(const Material& material);

}  // namespace meanwave
