// The lattice of a configuration that repeats in both directions.
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

class CellLattice {
 public:
  /// Any two vectors that span it. Throws if they are parallel, or the cell is very long and thin.
  CellLattice(Point first, Point second);

  /// The two shortest vectors that span it, the shorter first.
  Point first() const { return first_; }
  Point second() const { return second_; }
  double area() const { return std::abs(signed_area_); }
  /// The longer diagonal of their parallelogram.
  double diagonal() const;

  /// The coordinates of a point along the two vectors.
  Point coordinates(Point point) const;
  Point at(Point coordinates) const;
  /// The image of a point in the parallelogram about the origin.
  Point wrapped(Point point) const;
  /// Every lattice point within this distance of the origin, which comes first.
  std::vector<Point> points_within(double distance) const;

 private:
  Point first_, second_;
  double signed_area_;
};

}  // namespace meanwave
