// Points, halved again and again across the longer side of their bounding rectangle.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "meanwave/base/types.hpp"

namespace meanwave {

struct Rectangle {
  Point low{INFINITY, INFINITY}, high{-INFINITY, -INFINITY};

  void include(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  Point centre() const { return {(low.x + high.x) / 2, (low.y + high.y) / 2}; }
  Point sides() const { return high - low; }
  double distance(const Rectangle& other) const {
    return Point{std::max({low.x - other.high.x, other.low.x - high.x, 0.0}),
                 std::max({low.y - other.high.y, other.low.y - high.y, 0.0})}
        .length();
  }
};

class BoxTree {
 public:
  struct Box {
    int first, count, level;
    Rectangle bounds = {};
    int child = 0;  ///< the first of two, or 0 in a leaf
  };

  /// `splits` says whether a box of two or more points is halved. Boxes are listed level by level.
  BoxTree(std::span<const Point> points, const std::function<bool(const Box&)>& splits);

  const std::vector<Box>& boxes() const { return boxes_; }
  const Box& operator[](int box) const { return boxes_[box]; }
  /// The indices of a box's points.
  std::span<const int> members(int box) const {
    return std::span(order_).subspan(boxes_[box].first, boxes_[box].count);
  }

 private:
  std::vector<Box> boxes_;
  std::vector<int> order_;
};

}  // namespace meanwave
