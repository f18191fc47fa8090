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
  /// The wavevectors G for which exp(iG·r) repeats with this lattice.
  CellLattice reciprocal() const;

 private:
  Point first_, second_;
  double signed_area_;
};

/// Visits the sums of whole multiples of two vectors that lie within `radius` of `centre`. If
/// `second` is zero, they form a single row.
void for_each_lattice_point(Point first, Point second, Point centre, double radius, auto&& visit) {
  const double step = first.length();
  const Point along = (1 / step) * first;
  const double height = cross(along, second), across = cross(along, centre);
  const double middle = height == 0 ? 0 : across / height;
  const double rows = height == 0 ? 0 : radius / std::abs(height);
  for (double row = std::ceil(middle - rows); row <= middle + rows; ++row) {
    const double room = square(radius) - square(across - row * height);
    if (room < 0) continue;
    const double nearest = dot(along, centre - row * second) / step, half = std::sqrt(room) / step;
    for (double column = std::ceil(nearest - half); column <= nearest + half; ++column)
      visit(column * first + row * second);
  }
}

}  // namespace meanwave
