// A part of the plane of any shape, as a set of square pixels.
#pragma once

#include <functional>

#include "meanwave/base/types.hpp"

namespace meanwave {

struct Bounds {
  Point low, high;

  /// The bounds of one or more points.
  static Bounds of(const std::vector<Point>& points);
  double area() const { return (high.x - low.x) * (high.y - low.y); }
};

/// Pixels are numbered row by row.
struct PixelGrid {
  Point origin;
  double pixel;
  int columns, rows;

  /// It covers the bounds and a margin around them. Its pixels grow if there would be too many.
  PixelGrid(Bounds bounds, double margin, double pixel);
  int size() const { return columns * rows; }
  Point centre(int index) const;
  /// −1 off the grid.
  int index(Point point) const;
};

class Region {
 public:
  /// `is_inside` is asked for each pixel's index.
  Region(const PixelGrid& grid, const std::function<bool(int)>& is_inside);
  /// The pixels that hold a point.
  static Region of_points(const PixelGrid& grid, const std::vector<Point>& points);
  static Region of_polygon(const PixelGrid& grid, const std::vector<Point>& vertices);

  const PixelGrid& grid() const { return grid_; }
  bool has(int index) const { return index >= 0 && inside_[index]; }
  bool contains(Point point) const { return has(grid_.index(point)); }
  double area() const;
  /// The area that it shares with a copy of itself which is moved by `shift`.
  double overlap(Point shift) const;

  /// For each pixel, the distance to the nearest one outside the region.
  RealVector depths() const;
  Region grown(double distance) const;
  Region shrunk(double distance) const;

 private:
  RealVector distances_to(bool inside) const;

  PixelGrid grid_;
  std::vector<char> inside_;
  std::vector<std::vector<std::pair<int, int>>> runs_;  ///< each row's unbroken spans of columns
};

}  // namespace meanwave
