#include "meanwave/geometry/cell_lattice.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// Lattice sums cost in proportion to a cell's length over its width.
constexpr double most_cell_aspect = 2000;

}  // namespace

// Lagrange's reduction: take the shorter vector from the longer while that shortens it.
CellLattice::CellLattice(Point first, Point second) : first_(first), second_(second) {
  if (!(std::abs(cross(first, second)) > 1e-9 * first.length() * second.length()))
    fail("the lattice's two vectors must not be parallel, nor zero");
  do {
    if (second_.squared_length() < first_.squared_length()) std::swap(first_, second_);
    second_ = second_ - std::round(dot(first_, second_) / first_.squared_length()) * first_;
  } while (second_.squared_length() < (1 - 1e-12) * first_.squared_length());
  signed_area_ = cross(first_, second_);
  if (const double aspect = second_.length() / first_.length(); aspect > most_cell_aspect) {
    fail("the cell is ", aspect, " times as long as it is wide, and the limit is ",
         most_cell_aspect, "; repeat it across its width");
  }
}

double CellLattice::diagonal() const {
  return std::max((first_ + second_).length(), (first_ - second_).length());
}

Point CellLattice::coordinates(Point point) const {
  return {cross(point, second_) / signed_area_, cross(first_, point) / signed_area_};
}

Point CellLattice::at(Point coordinates) const {
  return coordinates.x * first_ + coordinates.y * second_;
}

Point CellLattice::wrapped(Point point) const {
  const auto [along_first, along_second] = coordinates(point);
  return point - at({std::round(along_first), std::round(along_second)});
}

CellLattice CellLattice::reciprocal() const {
  const double scale = 2 * pi / signed_area_;
  return {scale * Point{-first_.y, first_.x}, scale * Point{second_.y, -second_.x}};
}

std::vector<Point> CellLattice::points_within(double distance) const {
  const int columns = int(distance * second_.length() / area()),
            rows = int(distance * first_.length() / area());
  std::vector<Point> points{Point{}};
  for (int row = -rows; row <= rows; ++row) {
    for (int column = -columns; column <= columns; ++column) {
      const Point point = at({double(column), double(row)});
      if ((row != 0 || column != 0) && point.squared_length() <= square(distance))
        points.push_back(point);
    }
  }
  return points;
}

}  // namespace meanwave
