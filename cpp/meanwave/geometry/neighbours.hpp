// Finds the particles near a given one, when their sizes differ widely. Each box of a tree knows
// its largest radius, so one large particle widens the search only in the boxes that hold it.
#pragma once

#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/geometry/configuration.hpp"

namespace meanwave {

class Neighbours {
 public:
  /// `radii` holds the radius of each kind. The configuration must outlive this.
  Neighbours(const Configuration& configuration, const RealVector& radii);

  /// Every particle, with close ones listed together. Searches are quickest in this order.
  std::span<const int> particles() const { return tree_.members(0); }

  /// Calls visit(j, distance) for the other particles j, nearer boxes first. A box is skipped if
  /// is_far(distance to the box, largest radius in the box).
  template <class IsFar, class Visit>
  void around(int particle, const IsFar& is_far, const Visit& visit) const {
    descend(0, positions_[particle], particle, is_far, visit);
  }
  /// The same for all the particles, around any point.
  template <class IsFar, class Visit>
  void around(Point point, const IsFar& is_far, const Visit& visit) const {
    descend(0, point, -1, is_far, visit);
  }

 private:
  template <class IsFar, class Visit>
  void descend(int box, Point centre, int particle, const IsFar& is_far, const Visit& visit) const {
    const int child = tree_[box].child;
    if (!child) {
      for (const int other : tree_.members(box)) {
        if (other != particle) visit(other, (positions_[other] - centre).length());
      }
      return;
    }
    const double gaps[] = {tree_[child].bounds.distance({centre, centre}),
                           tree_[child + 1].bounds.distance({centre, centre})};
    const int nearer = gaps[1] < gaps[0];
    for (const int side : {nearer, 1 - nearer}) {
      if (!is_far(gaps[side], largest_radii_[child + side]))
        descend(child + side, centre, particle, is_far, visit);
    }
  }

  std::span<const Point> positions_;
  BoxTree tree_;
  RealVector largest_radii_;  ///< of each box
};

}  // namespace meanwave
