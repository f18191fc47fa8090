// Discs in a periodic rectangle about the origin, sorted into cells so that every step costs the
// same however many there are.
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

  DiscBox(Point sides, double largest_radius, double expected_count);

  const std::vector<Disc>& discs() const { return discs_; }
  void clear();

  /// Random sequential addition, with the centre anywhere or within `confinement` of the origin.
  /// Each try uses up one of `attempts`; returns false if they run out.
  bool add(int kind, double radius, double confinement, Long& attempts, Random& random);
  /// Scales every radius, then pushes overlapping discs apart. Returns false if they jam.
  bool grow(double factor, double covered);
  /// Metropolis sweeps, which bring the discs to the equilibrium of a hard-disc fluid. `gap` is the
  /// usual space between neighbours, in diameters.
  void shake(int sweeps, double gap, Random& random);
  /// Whether the box is wide enough for `run_chains`, and its discs are of about one size.
  bool suits_chains(double smallest_radius, double largest_radius) const;
  /// Event chains, which reach the same equilibrium with far fewer moves (Bernard, Krauth and
  /// Wilson, 2009). A disc slides along an axis until it meets another, which then slides on, until
  /// they have gone `reach` in all.
  void run_chains(Long chains, double reach, Random& random);

 private:
  struct Axis {
    double half, cells_per_length = 0;
    int cells = 1;

    int cell(double x) const { return std::min(int((x + half) * cells_per_length), cells - 1); }
    double wrapped(double x) const {
      return x > half ? x - 2 * half : x < -half ? x + 2 * half : x;
    }
    double apart(double d) const { return std::min(std::abs(d), 2 * half - std::abs(d)); }
  };

  int cell_of(Point p) const { return y_.cell(p.y) * x_.cells + x_.cell(p.x); }
  Point wrapped(Point p) const { return {x_.wrapped(p.x), y_.wrapped(p.y)}; }
  template <class Visit>
  bool any_neighbour(Point centre, Visit visit) const;
  bool overlaps(Point centre, double radius, int except) const;
  /// The same for a few discs within a wall, which keeps them from all images.
  bool touches_any(Point centre, double radius) const;
  /// How far a disc can slide forwards, up to a cell's width, and the disc that it would then meet.
  std::pair<double, int> free_path(int disc, bool is_along_x) const;
  void link(int disc);
  void move(int disc, Point to);

  Axis x_, y_;
  std::vector<Disc> discs_;
  std::vector<int> first_, next_;
};

}  // namespace meanwave
