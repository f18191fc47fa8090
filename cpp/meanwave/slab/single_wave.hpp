// A fluid host's effective wave in a slab: sources c± 𝔫Fₙ iⁿ e^{−inθ±} e^{±iqx}, with q² = k*² −
// β².
//
// Integrating their sheets leaves a term from each face. That of the face where a wave of the host
// enters must cancel it, which fixes c±. The other two terms are what leaves.
#pragma once

#include "meanwave/dispersion/effective_waves.hpp"
#include "meanwave/slab/sheets.hpp"

namespace meanwave {

class SingleWave {
 public:
  explicit SingleWave(EffectiveWave wave);

  /// Adds to k*, and keeps the amplitudes.
  void move(Complex by) { wave_.move(by); }
  /// Of the wave that travels or decays towards +x.
  Complex q(Complex beta) const;
  SlabPassages passages(const Sheets& sheets) const;
  /// In that wave alone, the host's backward wave over its forward one, across any plane.
  Complex backward_share(const Sheets& sheets) const;

 private:
  /// For each channel.
  Eigen::VectorXcd sources(const Sheets& sheets, Complex p) const;
  /// For each species, what its sheets add up to at an end of theirs, per unit of the wave there.
  Eigen::VectorXcd end_terms(const Sheets& sheets, Complex p, int direction) const;

  EffectiveWave wave_;
  bool gains_;
};

}  // namespace meanwave
