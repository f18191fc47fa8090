// Radial functions on a disc of radius R, for fields that go as e^{imθ}. The Zernike polynomials
//
//   z_ν(r) = ±(√(2ν)/R) R_{ν−1}^{|m|}(r/R),   ν = |m| + 1, |m| + 3, …
//
// are orthonormal under r dr, crowd their zeros towards the rim, and have one Hankel transform for
// every m:  ∫ z_ν(r) J_m(q r) r dr = √(2ν) J_ν(qR)/q.  Row b of a coefficient vector holds
// ν = 2b + 1 + |m| mod 2; its first |m|/2 rows are unused and zero.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave {

struct Zernike {
  double radius;
  int rows;

  static int parity(int m) { return std::abs(m) % 2; }
  static int unused_rows(int m) { return std::abs(m) / 2; }

  /// Enough rows for waves up to `wavenumber`, and for detail of size `rim` at the rim.
  static int rows_for(double radius, double wavenumber, double rim, int highest_m);

  /// The transforms (q, row), for even and for odd m.
  std::array<RealMatrix, 2> transforms(const RealVector& q) const;
  /// The coefficients of factor · J_m(k r), from the ladder J_ν(kR).
  Eigen::VectorXcd project_wave(int m, Complex k, const WideVector& ladder, Wide factor) const;
  /// z_ν at some radii, as (r, row).
  RealMatrix values(int m, const RealVector& r) const;
};

/// A complex matrix as real columns Re, Im, Re, Im, …, and back.
RealMatrix split_columns(const ComplexMatrix& matrix);
ComplexMatrix join_columns(const RealMatrix& matrix, Eigen::Index rows);

}  // namespace meanwave
