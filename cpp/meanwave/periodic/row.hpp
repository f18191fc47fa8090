// The exact solve of a configuration that repeats along y, with the period P, under plane waves.
//
// A wave that goes as e^{iβy} is scattered into the Floquet waves with βₘ = β + 2πm/P, of each wave
// type. By reciprocity, what the particles send into one of them is 2/(Pαₘ) times their form
// Bᵀ A⁻¹ B with the reversed wave.
//
// In a fluid, and if βP is a multiple of π, the images have the signs ±1. The equations are then
// symmetric, and the tabulated sums of equations/row_table.hpp are several times faster.
#pragma once

#include "meanwave/equations/plane_waves.hpp"
#include "meanwave/solvers/cost.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

/// The one towards +x or −x, by the sign of `way`. Its potential is 1 at (origin, 0).
PlaneWave floquet_wave(const Medium& host, Wave type, Complex beta, double way, double origin = 0);

/// Threads may share it.
class Row {
 public:
  struct Layout {
    double period;
    double width;  ///< no two centres are further apart along x
    int particles;
  };
  /// Whether the tabulated sums hold their digits there, and are worth making.
  static bool suits_table(const Medium& host, const RealVector& radii, Complex beta,
                          const Layout& layout);

  /// `scene` holds the particles, for distances up to twice the period if the sums are tabulated.
  /// Otherwise they are right to `tolerance`.
  Row(Scene scene, Complex beta, const Layout& layout, bool is_tabulated, double tolerance);

  const Scene& scene() const { return scene_; }
  /// What the particles add to each leaving wave, per incident wave, as (leaving, incident).
  ComplexMatrix scattered(const Configuration& configuration, const Fidelity& fidelity,
                          std::span<const PlaneWave> incident, std::span<const PlaneWave> leaving,
                          int threads = 1) const;
  /// Each particle's part of the solution under one wave.
  std::vector<ComplexMatrix> solve(const Configuration& configuration, const Fidelity& fidelity,
                                   const PlaneWave& incident, int threads) const;

 private:
  std::unique_ptr<System> system(const Fidelity& fidelity) const;

  Scene scene_;
  Complex beta_;
  double period_, tolerance_;
};

}  // namespace meanwave
