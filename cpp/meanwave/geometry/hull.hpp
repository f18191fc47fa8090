// The convex hull of some points.
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

class Hull {
 public:
  explicit Hull(std::vector<Point> points);

  double area() const;
  /// No two of its points are further apart.
  double diameter() const { return diameter_; }
  /// The distance to the edge, which is negative outside. It is zero if the hull has no area.
  double depth(Point point) const;
  /// The centre of the largest disc within it.
  Point deepest() const { return deepest_; }

 private:
  std::vector<Point> corners_;  ///< anticlockwise
  Point deepest_;
  double diameter_ = 0;
};

}  // namespace meanwave
