// The two effective waves of a solid host, as a cylinder or a slab needs them.
#pragma once

#include <optional>

#include "meanwave/dispersion/wavenumbers.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {

struct SolidWaves {
  struct Wave {
    Complex wavenumber;                  ///< as `find_roots` gives it
    Complex principal;                   ///< k √(1 + δ/k²), which is that or its negative
    Complex shift;                       ///< δ, from the host's wave of the same type
    Complex error;                       ///< the likely errors of Re k* and of Im k*
    double correction;                   ///< the relative distance from the paper's k*
    std::vector<Potentials> amplitudes;  ///< 𝔫Fₙ for the principal k*; empty if nothing scatters
  };

  /// Both are cut at one order, so that they cancel as they should at long waves.
  SolidWaves(const Material& material, Model model, std::optional<int> order, int least_order = 0);

  /// Adds to one wave's k*, and keeps its amplitudes.
  void move(int wave, Complex by);

  /// k*² − k², from a wave of the host to an effective one.
  Complex shift(int host_wave, int effective) const;

  Medium host;
  std::array<Wave, 2> waves;  ///< the least attenuated of the pressure and of the shear type
  int order = 0;

 private:
  void set_root(int wave, const Root& root);
};

}  // namespace meanwave
