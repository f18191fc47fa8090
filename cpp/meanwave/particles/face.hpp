// The face of a transducer: a straight line, or an arc about its focus.
#pragma once

#include <functional>
#include <optional>

#include "meanwave/base/types.hpp"

namespace meanwave {

struct TransducerFace {
  Point centre;
  double width, angle;
  double focal_length = INFINITY;  ///< ahead of the centre

  /// From one edge at −1 to the other at 1, evenly.
  Point at(double u) const;
  double distance(Point point) const;
  /// A Gauss rule for the mean over it of waves up to `wavenumber`. Its panels are halved towards
  /// `singular`.
  void for_each_node(double wavenumber, std::optional<Point> singular,
                     const std::function<void(Point, double weight)>& visit) const;
};

}  // namespace meanwave
