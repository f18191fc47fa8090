// The mean wave inside a cylinder, from exact solves.
//
// Away from the rim, the mean coefficient of a particle under the incident mode N is
// ⟨fₙ⟩ = F V_{N−n}(k* r). So each solved fₙ is turned back by e^{−i(N−n)θ} and summed over thin
// rings, together with its mirror image f₋ₙ under −N. What is left goes as J_{N−n}(k* r): see
// wave_fit.hpp. Fitting T_N instead would carry a bias of order a/R.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

struct Rings {
  double radius;  ///< particles further out belong to the rim, and are left out
  int count;
  int modes;

  int columns() const { return modes + 3; }
};

/// A sample's values are a matrix with a row for each ring, listed by columns. The columns are the
/// ring's count of particles, the sum of their distances from the axis, and then the sums for
/// |N − n| = 0, 1, …
class RingSums final : public Measurement {
 public:
  /// Each particle gets the order that its neighbours call for at `order_tolerance`.
  RingSums(const Ensemble& ensemble, const Fidelity& fidelity, Rings rings, double order_tolerance);

  const Scene& scene() const override { return scene_; }
  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override;

 private:
  Rings rings_;
  Request request_;
  double tolerance_;
  int channel_ = 0;  ///< n: the monopole, unless it hardly scatters
  Scene scene_;
};

/// The tolerance at which a solve shows k* to this tolerance. A long wave shows its wavenumber only
/// in a curvature of (kr)²/4.
inline double solver_tolerance(double tolerance, Complex k, const Rings& rings) {
  return tolerance * std::min(square(std::abs(k) * rings.radius) / 4, 1.0);
}

}  // namespace meanwave
