// H₀ and H₁ along the ray of one wavenumber, as Taylor polynomials on short cells. A look-up is
// ten times faster than Boost.Math, and as fast for a lossy host. With κ = k/|k|, the coefficients
// follow from one evaluation a cell and   h₀' = −κ h₁,   (r h₁)' = κ r h₀.
#pragma once

#include "meanwave/base/types.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

/// What stands beside H₀: H₁, or z H₁(z)/2 + i/π, which keeps its digits as z tends to 0.
enum class HankelPair { plain, with_excess };

template <class Real>
class HankelTable {
 public:
  /// Covers distances in [from, to], with no more cells than `lookups` repay. Distances that it
  /// does not cover are evaluated directly.
  HankelTable(Complex k, double from, double to, double lookups,
              HankelPair pair = HankelPair::plain);

  simd::HankelCells<Real> cells() const;

 private:
  void add_cell(double centre);

  HankelPair pair_;
  Complex phase_;
  double from_, to_;
  int graded_cells_ = 0;
  std::vector<Real> coefficients_;
};

}  // namespace meanwave
