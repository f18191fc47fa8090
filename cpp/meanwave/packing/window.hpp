// The part of a layout in which its structure is measured.
//
// The outline of a set of points is what a disc, rolled around them and into every hole that it
// fits, does not cover. The outline runs through the outermost points, which would bias the
// density, so the window lies a little within it.
#pragma once

#include <optional>

#include "meanwave/geometry/region.hpp"

namespace meanwave {

struct Ellipse {
  Point centre, semi_axes;
};

struct Window {
  Ellipse ellipse = {};
  std::optional<Region> region = {};  ///< if there is one, it takes the ellipse's place
  double depth = 0;                   ///< the radius of the largest disc within the window
  double spacing = 0;                 ///< the root of the area for each point
  double empty_share = 0;             ///< of its area, in voids that are too large for chance
};

/// The window of random layouts with this mean number of points.
Window elliptical_window(Ellipse ellipse, double points);
/// The ellipse if the points fill it, and otherwise the inside of their outline.
Window found_window(const std::vector<Point>& points, Ellipse ellipse);
/// The region that `draw` puts on a grid which covers `bounds`.
Window given_window(const std::vector<Point>& points, Bounds bounds,
                    const std::function<Region(const PixelGrid&)>& draw);

}  // namespace meanwave
