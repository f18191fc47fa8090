// Random configurations in a cylinder of radius R. The centres of species s lie within R − aₛ.
//
//   window       cut from sequential addition in a wider periodic box, so uniform up to the rim
//   equilibrium  the same, from a hard-disc fluid
//   paper        round(φ (1.05 R/a)²) discs added within 1.05 R − a, then cut to R − a
//   confined     round(φ R²/a²) discs added within R − a
//
// The first two also fill a strip, which is one period of a slab. They fill a cell too: see
// cells.hpp and tailored.hpp.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "meanwave/geometry/configuration.hpp"
#include "meanwave/structure/profile.hpp"

namespace meanwave {

/// 0 < x < thickness and |y| < period/2. It is periodic in y.
struct Strip {
  double thickness, period;
};

struct Filling {
  RealVector radii, densities;
  double radius;
  double separation = 1;
  Profile profile = {};
  std::optional<Strip> strip = {};  ///< in place of the cylinder, whose radius must then span it
  /// If given, it is a square cell with so many of each species: see cells.hpp.
  std::vector<Long> cell_counts = {};

  bool is_cell() const { return !cell_counts.empty(); }
  int species() const { return length(radii); }
  double centre_radius(int s) const { return radius - radii[s]; }
  double mean_count(int s) const {
    return densities[s] *
           (strip ? strip->period * profile.integral(radii[s], strip->thickness - radii[s])
                  : profile.area(0, centre_radius(s)));
  }
  double mean_count() const;
};

enum class PackingKind { window, equilibrium, paper, confined };

struct Packing {
  Filling filling;
  /// Draws the configuration of a key. It keeps a workspace, so each thread needs its own copy.
  std::function<void(std::uint64_t key, Configuration&)> draw;
  /// Whether the centres have exactly the filling's density, everywhere.
  bool has_known_density = false;
  /// About how long a draw takes, in seconds.
  double cost = 1e-4;
  /// How many samples are cut from one box. A key's remainder by `most_windows` then picks one.
  int windows = 1;
  static constexpr int most_windows = 256;
  /// Packs another filling in the same way.
  std::function<Packing(const Filling&)> refill = {};
  /// If set, it draws other configurations from the same distribution, and sooner. Whatever
  /// replaces `draw` must reset it.
  std::shared_ptr<const Packing> quicker = {};

  /// The random key of one sample of a stream.
  std::uint64_t key(std::uint64_t seed, std::uint64_t stream, std::uint64_t index) const;
  const Packing& quickest(bool allows_chains) const {
    return allows_chains && quicker ? *quicker : *this;
  }
};

/// Throws at once if the packing cannot reach the filling's fraction.
Packing make_packing(const Filling& filling, PackingKind kind);

/// Gives each box of a strip its own period, which `period_at` makes from a uniform random number.
/// `longest` has the longest of them.
Packing with_drawn_period(const Packing& longest, std::function<double(double)> period_at);

}  // namespace meanwave
