// Discs in a periodic square about the origin, sorted into cells so that every step costs the same
// however many there are.
#pragma once

#include <algorithm>

#include "meanwave/base/random.hpp"
#include "meanwave/base/types.hpp"

namespace meanwave {

class DiscBox {
 public:
  struct Disc {
    Point centre;
    double radius;
    int kind;
  };

  DiscBox(double side, double largest_radius, double expected_count);

  const std::vector<Disc>& discs() const { return discs_; }
  void clear();

  /// Random sequential addition, with the centre anywhere or within `confinement` of the origin.
  /// Each try uses up one of `attempts`; returns false if they run out.
  bool add(int kind, double radius, double confinement, long& attempts, Random& random);
  /// Scales every radius, then pushes overlapping discs apart. Returns false if they jam.
  bool grow(double factor, double covered);
  /// Metropolis sweeps, which bring the discs to the equilibrium of a hard-disc fluid. `gap` is the
  /// usual space between neighbours, in diameters.
  void shake(int sweeps, double gap, Random& random);

 private:
  int cell_along(double x) const {
    return std::min(int((x + half_) * cells_per_length_), cells_ - 1);
  }
  int cell_of(Point p) const { return cell_along(p.y) * cells_ + cell_along(p.x); }
  double wrapped(double x) const {
    return x > half_ ? x - 2 * half_ : x < -half_ ? x + 2 * half_ : x;
  }
  Point wrapped(Point p) const { return {wrapped(p.x), wrapped(p.y)}; }
  template <class Visit>
  bool any_neighbour(Point centre, Visit visit) const;
  bool overlaps(Point centre, double radius, int except) const;
  void link(int disc);
  void move(int disc, Point to);

  double half_, cells_per_length_;
  int cells_;
  std::vector<Disc> discs_;
  std::vector<int> first_, next_;
};

}  // namespace meanwave
