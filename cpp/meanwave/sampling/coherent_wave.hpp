// The mean wave inside a cylinder, from exact solves.
//
// Away from the rim, the mean coefficient of a particle under the incident mode N is
// ⟨fₙ⟩ = F V_{N−n}(k* r). So each solved fₙ is turned back by e^{−i(N−n)θ} and summed over thin
// rings, together with its mirror image f₋ₙ under −N. What is left goes as J_{N−n}(k* r): see
// wave_fit.hpp. Fitting T_N instead would carry a bias of order a/R.
#pragma once

#include "meanwave/sampling/fidelity.hpp"

namespace meanwave {

struct Rings {
  double radius;  ///< particles further out belong to the rim, and are left out
  int count;
  int modes;
};

class WaveSampler {
 public:
  /// `fidelity` must be hierarchical. Samples of one stream have the same configurations.
  WaveSampler(Ensemble ensemble, Rings rings, Fidelity fidelity, int stream);

  /// A row for each ring. The columns are its particles' count, the sum of their distances from the
  /// axis, and then the sums for |N − n| = 0, 1, …
  ComplexMatrix sample(long index) const;

 private:
  Ensemble ensemble_;
  Rings rings_;
  Request request_;
  int stream_;
  int channel_ = 0;  ///< n: the monopole, unless it hardly scatters
  Scene<double> scene_;
};

}  // namespace meanwave
