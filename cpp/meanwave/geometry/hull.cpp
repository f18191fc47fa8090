#include "meanwave/geometry/hull.hpp"

#include <boost/math/tools/minima.hpp>

#include "meanwave/geometry/box_tree.hpp"

namespace meanwave {

// Andrew's (1979) monotone chain: the lower half from the left, and then the upper one back.
Hull::Hull(std::vector<Point> points) {
  if (points.size() < 3) return;
  std::ranges::sort(points, {}, [](Point point) { return std::pair(point.x, point.y); });
  for (int half = 0; half < 2; ++half, std::ranges::reverse(points)) {
    const int kept = length(corners_);
    for (const Point point : points) {
      while (length(corners_) >= kept + 2 &&
             cross(corners_.back() - corners_.end()[-2], point - corners_.back()) <= 0)
        corners_.pop_back();
      corners_.push_back(point);
    }
    corners_.pop_back();
  }
  Rectangle bounds;
  for (const Point corner : corners_) bounds.include(corner);
  diameter_ = bounds.sides().length();
  // The depth is concave, so a search along y within one along x finds its peak.
  const auto least = [](auto function) {
    return boost::math::tools::brent_find_minima(function, 0.0, 1.0, /*bits=*/20);
  };
  const auto at = [&](double x, double y) {
    return bounds.low + Point{x * bounds.sides().x, y * bounds.sides().y};
  };
  const auto along_y = [&](double x) { return least([&](double y) { return -depth(at(x, y)); }); };
  const double x = least([&](double trial) { return along_y(trial).second; }).first;
  deepest_ = at(x, along_y(x).first);
}

double Hull::area() const {
  double twice = 0;
  for (int i = 2; i < length(corners_); ++i)
    twice += cross(corners_[i - 1] - corners_[0], corners_[i] - corners_[0]);
  return twice / 2;
}

double Hull::depth(Point point) const {
  if (corners_.size() < 3) return 0;
  double least = INFINITY;
  for (Point last = corners_.back(); const Point corner : corners_) {
    least = std::min(least, cross(corner - last, point - last) / (corner - last).length());
    last = corner;
  }
  return least;
}

}  // namespace meanwave
