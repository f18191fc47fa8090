// Fills a box with random discs, and cuts a cylinder or a strip from it. A cell is the whole box.
#pragma once

#include "meanwave/base/fitted_costs.hpp"
#include "meanwave/packing/disc_box.hpp"
#include "meanwave/packing/packing.hpp"

namespace meanwave {

/// A random count with a given mean. A box with a fixed count would make the count in the window
/// fluctuate less than in an infinite packing, whose variance is S(0) times its mean.
class Count {
 public:
  explicit Count(Long fixed) : lowest_(fixed) {}
  Count(double mean, double compressibility);

  Long draw(Random& random) const {
    return lowest_ +
           (std::ranges::upper_bound(cumulative_, random.uniform()) - cumulative_.begin());
  }

 private:
  Long lowest_ = 0;
  RealVector cumulative_;
};

/// What a periodic box must have beyond the usual.
struct BoxDemands {
  double count = 0;   ///< the least mean; a box that it enlarges holds several windows
  double margin = 0;  ///< the least distance between windows
  std::optional<double> compressibility = {};
};

class Packer {
 public:
  using Discs = std::vector<DiscBox::Disc>;

  /// Throws at once if the packing cannot reach the filling's fraction.
  Packer(const Filling& filling, PackingKind kind, BoxDemands demands = {});

  Point sides() const { return sides_; }
  int windows() const { return columns_ * rows_; }
  double mean_count(int s) const { return density(s) * (sides_.x * sides_.y); }
  double mean_count() const { return expected_; }
  /// Seconds. A disc takes about 1 + 30φ² tries to place, and one more in each sweep.
  double cost() const {
    const double moves = has_chains_ ? tries_per_chain_move * chain_moves() : sweeps();
    return fitted_costs.packing_box +
           fitted_costs.packing_try * expected_ * (1 + 30 * square(covered_) + moves);
  }
  /// Makes an equilibrium packing use event chains, and returns whether it can and they are
  /// quicker.
  bool use_chains();

  /// The discs last until the next call.
  const Discs& fill(Random& random);
  void cut(const Discs& discs, int window, Random& random, Configuration& configuration) const;

 private:
  /// One move of a chain costs as much as this many Metropolis tries.
  static constexpr double tries_per_chain_move = 3;

  bool is_periodic() const {
    return kind_ == PackingKind::window || kind_ == PackingKind::equilibrium;
  }
  double exclusion(int s) const { return filling_.separation * filling_.radii[s]; }
  double density(int s) const { return thinning_ * filling_.densities[s]; }
  int sweeps() const;
  double chain_moves() const;

  DiscBox lay_out(const BoxDemands& demands);
  void lay_out_periodic(double largest, const BoxDemands& demands);
  void lay_out_cell(double largest);
  void lay_out_walled(double largest);
  void widen_to_hold(double count);
  void require_room() const;
  void require_reachable() const;
  bool fill_box(Random& random);

  Filling filling_;
  PackingKind kind_;
  double thinning_, covered_ = 0, expected_ = 0;
  Point sides_;
  int columns_ = 1, rows_ = 1;
  std::vector<int> by_size_;  ///< the largest go in first
  std::vector<Count> counts_;
  RealVector confinements_;
  DiscBox box_;
  bool has_chains_ = false;
};

}  // namespace meanwave
