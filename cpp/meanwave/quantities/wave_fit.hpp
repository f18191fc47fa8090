// The wavenumber that best fits the ring sums of ring_sums.hpp.
//
// Each series l is F_l J_l(k* r). The F_l are linear, so they are projected out, and Gauss-Newton
// steps find k* (Golub and Pereyra, 1973). All samples share the F_l: a sample's own would fit its
// speckle. A solid's displacement holds two waves, whose wavenumbers are fitted together.
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

struct WaveFit {
  Complex wavenumber;
  ComplexVector left_out;  ///< the fit without each group in turn, for the jackknife
  /// Over the wave's own power: what all samples share and it does not explain, and their noise.
  double misfit = 0, noise = 0;
};

/// `groups` are sums over equal numbers of samples. Only the first `rings` are used. The search
/// covers about half to twice the guesses: one for each wave in the sums, the wanted one first.
WaveFit fit_wave(const std::vector<ComplexMatrix>& groups, int rings, const ComplexVector& guesses);

}  // namespace meanwave
