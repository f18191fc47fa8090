// One arrangement of particles, and the check that no two overlap: |rᵢ − rⱼ| ≥ aᵢ + aⱼ.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/geometry/cell_lattice.hpp"

namespace meanwave {

struct Overlap {
  int first, second;
  double distance, contact;
};

/// Where the particles are, and which entry of a list of particles each one is.
struct Configuration {
  std::vector<Point> positions;
  std::vector<int> kinds;
  RealVector angles = {};  ///< by which each is turned anticlockwise; empty for none
  double period = 0;       ///< if it fills a strip, the length after which it would repeat along y
  std::optional<CellLattice> lattice = {};  ///< if it is a cell that repeats in both directions

  int size() const { return length(positions); }
  void add(Point position, int kind) {
    positions.push_back(position);
    kinds.push_back(kind);
  }
  void clear() {
    positions.clear();
    kinds.clear();
    angles.clear();
  }
  /// Of the centres. Without any, it is the origin.
  Rectangle bounds() const;
  double angle(int particle) const { return angles.empty() ? 0 : angles[particle]; }
  /// Draws every angle, independently of what else the key has drawn, unless it has angles already.
  void turn_at_random(std::uint64_t key);

  /// Makes it a cell, and moves each centre to its image in the lattice's own parallelogram.
  void repeat(const CellLattice& periods);
  /// Makes it repeat along y alone, and moves each centre to its image nearest to y = 0.
  void repeat(double length);
  /// The vectors by which it repeats, the shorter first. Those that it lacks are zero.
  std::array<Point, 2> periods() const {
    return lattice ? std::array{lattice->first(), lattice->second()}
                   : std::array{Point{0, period}, Point{}};
  }

  /// The radius of the smallest circle about the origin that holds all particles.
  double extent(const RealVector& radii) const;
  /// Half of the longer side of the rectangle that holds the centres.
  double half_width() const;
  /// Calls visit(i, j, distance) for each pair i < j closer than `reach`.
  void for_each_pair(double reach, const std::function<void(int, int, double)>& visit) const;
  /// Sorted by index. Particles may touch. If it repeats, one of the two may be an image.
  std::vector<Overlap> overlaps(const RealVector& radii) const;
  /// Throws, naming the first few pairs, if particles overlap.
  void require_no_overlap(const RealVector& radii) const;
};

}  // namespace meanwave
