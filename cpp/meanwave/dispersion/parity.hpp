// How an effective wave behaves under reflection in its own direction of travel.
#pragma once

#include "meanwave/particles/medium.hpp"

namespace meanwave {

enum class Parity { even, odd };

constexpr double sign_of(Parity parity) { return parity == Parity::even ? 1 : -1; }

/// That of a plane wave of this type.
constexpr Parity parity_of(Wave wave) { return wave == pressure_wave ? Parity::even : Parity::odd; }

/// The host's wave of this parity. A fluid has no odd one, so its odd roots count as pressure
/// waves.
inline Wave wave_of(const Medium& host, Parity parity) {
  for (const Wave wave : host.waves()) {
    if (parity_of(wave) == parity) return wave;
  }
  return pressure_wave;
}

/// Whether one of the host's own waves has this parity.
inline bool has_wave(const Medium& host, Parity parity) {
  return parity_of(wave_of(host, parity)) == parity;
}

/// The host's wavenumber from which the shift δ = k*² − k² of a root is measured.
inline Complex reference_wavenumber(const Medium& host, Parity parity) {
  return host.wavenumber_of(wave_of(host, parity));
}

}  // namespace meanwave
