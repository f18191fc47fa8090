// How far the discs of a periodic box overlap, and how far their g(r) is from a target.
//
// Each overlap adds half its square. Pairs are counted in shells, which are thinnest at contact and
// share a pair by quadratic B-splines, so that the counts are smooth in the positions. A shell adds
// the square of its count's error, weighted to be as stiff as an overlap. The outer shells grow
// softer, or the pairs that the inner ones need would all come from just beyond the last.
#pragma once

#include <Eigen/Core>

#include "meanwave/structure/correlation.hpp"

namespace meanwave {

/// Shells are stiff up to the first distance, and end at the second.
struct ShellReach {
  double stiff = 0, last = 0;
};

class PairMisfit {
 public:
  /// Without a reach, overlaps alone count. `pairs` holds, for each pair of
  /// species, how many there are in the box, over its area.
  PairMisfit(Point sides, const Microstructure& target, std::vector<int> kinds,
             const RealVector& pairs, ShellReach reach);

  /// x holds (x₀, y₀, x₁, y₁, …). Adds to the gradient.
  double operator()(const Eigen::VectorXd& x, Eigen::VectorXd& gradient);
  /// The deepest overlap at the last x, in contact distances, or 0.
  double overlap() const { return overlap_; }
  /// The largest error of g there, over max(g, 1), once `spare` pairs a shell are forgiven.
  double error(double spare) const;

 private:
  struct Shell {
    double wanted = 0, usual = 0, heed = 0, stiffness = 0, count = 0;
  };
  struct Series {
    double contact, reach;
    int first;  ///< in shells_, which has two more after each series that do not count
  };
  struct Neighbours {
    int i, j, series;
    Point shift;  ///< to the image of j
  };
  struct Counted {
    int i, j, below, shell;
    double fraction;
    Point slope;  ///< of the fraction, in the position of i
  };

  Series add_series(const PairCorrelation& pair, double pairs, ShellReach reach);
  void list_neighbours(const Eigen::VectorXd& x);

  Point sides_;
  std::vector<int> kinds_;
  double skin_, overlap_ = 0;
  std::vector<Series> series_;
  std::vector<Shell> shells_;
  Eigen::VectorXd listed_at_;
  std::vector<Neighbours> neighbours_;
  std::vector<Counted> counted_;
};

}  // namespace meanwave
