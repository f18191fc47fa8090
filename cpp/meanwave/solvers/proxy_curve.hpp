// A closed curve between a box and the particles far from it. An outgoing field that vanishes on
// the curve vanishes beyond it, so its points stand for all those particles.
//
// At a distance d, detail of wavenumber q has fallen by exp(−d √(q² − k²)), which sets the spacing.
// Where no particle is near, as outside the cluster, the curve bulges: it then needs fewer points,
// and asks for less detail than would swell the skeleton. Further out still, it may be left open.
#pragma once

#include "meanwave/geometry/box_tree.hpp"

namespace meanwave {

struct ProxyCurve {
  Rectangle box;
  double distance;    ///< the least from the box
  double wavenumber;  ///< |k|
  double decay;       ///< in nepers, of the detail that is left unresolved

  /// The spacing of points at a distance d from the box.
  double spacing(double d) const { return pi / std::hypot(1.2 * wavenumber, decay / d); }
  /// `clearance` gives at most the distance from a point to the nearest particle outside the box.
  std::vector<Point> points(const std::function<double(Point)>& clearance) const;
  /// Drops the points that lie so far outside the cluster that no wave comes back into it from
  /// them. The longest wave has `least_wavenumber`.
  void open(std::vector<Point>& curve, const Rectangle& cluster, double least_wavenumber) const;
};

}  // namespace meanwave
