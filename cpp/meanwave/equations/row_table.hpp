// The images of a cell that repeats along y, each with the sign of the one before or its opposite.
// No other phase would keep the Foldy-Lax matrix symmetric.
//
// The kernels couple a particle to the nearest image of another. All further images give
// R_l = Σ_{j≠0} (±1)ʲ U_l(r − jPŷ), a regular wave. It is tabulated at the centres of small
// squares, and Graf's theorem takes it from there. The table sums the images as a geometric series
// under Sommerfeld's integral U_l(r) = (1/π) ∫ e^{ik r·(cos t, sin t)} e^{il(t − π/2)} dt.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

class RowTable {
 public:
  /// For `count` particles of this order that are at most `width` apart in x. That must not exceed
  /// the period.
  RowTable(Complex k, double period, double sign, double width, int order, int count);

  double period() const { return period_; }
  double sign() const { return sign_; }
  /// Adds the further images to the columns of a block's sites from … to − 1.
  void add_to(const simd::Block& block, int from, int to) const;

 private:
  struct Workspace;
  Point centre_of(int cell) const {
    return {(cell % columns_ + 0.5) * side_.x, (cell / columns_ + 0.5) * side_.y - period_ / 2};
  }
  ComplexMatrix by_integral() const;
  ComplexMatrix by_images() const;
  void evaluate(Point offset, int top, Workspace& workspace) const;

  Complex k_;
  double period_, sign_, width_;
  int columns_, rows_, terms_, top_;
  Point side_;
  RealMatrix table_;  ///< for each square, Re and then Im of R_l, l = −top … top
};

}  // namespace meanwave
