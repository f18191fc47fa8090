// All that static couplings need of the offset d between two centres, as a complex number:
//
//   S_l = Σ (d − L)⁻ˡ,    Q_l = Σ conj(d − L) (d − L)⁻ˡ,
//
// summed over the points L of a lattice, or for L = 0 alone. A term with d = L is left out.
//
// The near points are summed one by one, and the far ones by a Taylor series in d. Its coefficients
// are sums of powers of L, taken under a smooth round window. Each power has a mean of zero around
// a circle, so by Poisson's formula a wide window loses nothing. S₂ and Q₃ converge only
// conditionally, and the window gives them the value of a round specimen. loads.hpp then refers the
// result to the cell's own mean strain.
#pragma once

#include <optional>

#include "meanwave/geometry/cell_lattice.hpp"

namespace meanwave {

/// S_l unitˡ and Q_l unitˡ⁻¹, for l up to the highest that was asked for.
struct Powers {
  ComplexVector plain, conjugated;
};

/// Threads may share it.
class PowerSums {
 public:
  /// For open space.
  PowerSums() = default;
  PowerSums(const CellLattice& lattice, int top);

  /// No image may be nearer than `unit`, so that nothing overflows. Terms that are smaller than
  /// `negligible` may be left out.
  void evaluate(Point offset, double unit, int top, double negligible, Powers& powers) const;

 private:
  void add_far(Point offset, double unit, int top, double negligible, Powers& powers) const;

  std::optional<CellLattice> lattice_;
  std::vector<Point> near_{Point{}};
  double reach_ = 0;  ///< R, the distance of the nearest far point
  /// Over the far points, Σ (R/L)ʲ for even j and Σ conj(L/R) (R/L)ʲ for odd j. The rest vanish.
  ComplexVector far_;
  RealVector reciprocals_;  ///< 1/j
};

}  // namespace meanwave
