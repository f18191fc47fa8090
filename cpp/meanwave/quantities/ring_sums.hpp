// The mean wave inside a cylinder, from exact solves.
//
// Away from the rim, the mean coefficient of a particle under the incident mode N is
// ⟨fₙ⟩ = F V_{N−n}(k* r). So each solved fₙ is turned back by e^{−i(N−n)θ} and summed over thin
// rings, together with its mirror image f₋ₙ under −N. What is left goes as J_{N−n}(k* r): see
// wave_fit.hpp. Fitting T_N instead would carry a bias of order a/R.
//
// In a solid host, symmetry leaves only one effective wave in each monopole: the pressure wave in
// that of P, and the shear wave in that of S. But those monopoles follow the strain, which varies
// from particle to particle by more than a long wave bends. There the displacement is summed, which
// is smooth and holds both waves:
//
//   ⟨u_x ∓ i u_y⟩ = A V_{N∓1}(k_S* r) ± B V_{N∓1}(k_P* r).
#pragma once

#include "meanwave/dispersion/material.hpp"
#include "meanwave/dispersion/parity.hpp"
#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

struct Rings {
  double radius;  ///< particles further out belong to the rim, and are left out
  int count;
  int modes;
  int waves = 1;    ///< 2 if the displacement is summed
  int sectors = 1;  ///< into which the rings are cut, each with sums of its own

  int columns() const { return 2 + waves * waves * (modes + 1); }
};

struct RingContents {
  const Medium& host;
  const std::vector<Particle>& particles;
  const RealVector& amounts;  ///< of each kind, on any scale
  Distances distances;
  /// In a fluid, this lets even a faint monopole show the wave, which is far less noisy than a
  /// dipole. Sampled materials do without, since checkpoints hold their dipoles' sums.
  bool strengthens_monopoles = false;
};

/// A sample's values are a matrix with a row for each ring, listed by columns. The columns are the
/// ring's count of particles, the sum of their distances from the axis, and then the sums for
/// |N − n| = 0, 1, … A displacement has four for each N: both signs under P, and then under S. Its
/// second sign is turned so that `wave` has the form of A. Sectors follow one
/// another. Each particle gets the order that its neighbours call for at `order_tolerance`.
std::unique_ptr<Measurement> make_ring_sums(const RingContents& contents, Wave wave,
                                            const Fidelity& fidelity, Rings rings,
                                            double order_tolerance, int threads = 1);

/// Which of so many equal sectors about the origin holds the point.
inline int sector_of(Point at, int sectors) {
  return int((std::arg(at.direction()) / (2 * pi) + 1) * sectors) % sectors;
}

/// The n whose coefficient shows the wave: the monopole, unless it hardly scatters in a fluid.
int fitted_multipole(const Scene& scene, const RealVector& amounts);

/// Whether a particle's part of a solution gives the displacement that falls on it, in a solid.
bool tells_displacement(const Response& response, const ComplexMatrix& solution);
/// That displacement, as the rows u_x − i u_y and u_x + i u_y.
ComplexMatrix circular_displacement(const Response& response, const ComplexMatrix& solution);

/// The tolerance at which a solve shows k* to this tolerance. A long wave shows its wavenumber only
/// in a curvature of (kr)²/4.
inline double solver_tolerance(double tolerance, Complex k, const Rings& rings) {
  return tolerance * std::min(square(std::abs(k) * rings.radius) / 4, 1.0);
}

}  // namespace meanwave
