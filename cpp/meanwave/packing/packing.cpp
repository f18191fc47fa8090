#include "meanwave/packing/packing.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/packing/disc_box.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {
namespace {

// Sequential addition jams at 0.547, and ever more slowly on the way.
constexpr double densest_sequential = 0.5, densest_equilibrium = 0.81, grown_from = 0.4;
constexpr double paper_widening = 1.05;
/// Discs that cover this much have no gap left, as a disordered packing goes.
constexpr double gapless = 0.87;
constexpr int most_restarts = 200, most_tries_a_disc = 1000, bytes_a_disc = 200;

/// A random count with a given mean. A box with a fixed count would make the count in the window
/// fluctuate less than in an infinite packing, whose variance is S(0) times its mean.
class Count {
 public:
  explicit Count(long fixed) : lowest_(fixed) {}

  Count(double mean, double compressibility) {
    if (mean == 0) return;
    const double trials = std::ceil(mean / std::max(1 - compressibility, 1e-6));
    const boost::math::binomial_distribution<> law(trials, mean / trials);
    // Eight deviations hold all but 1e-15.
    const double spread = 8 * std::sqrt(mean) + 8;
    lowest_ = long(std::max(0.0, mean - spread));
    double sum = 0;
    for (double count = double(lowest_); count < std::min(trials, mean + spread); ++count) {
      cumulative_.push_back(sum += pdf(law, count));
    }
  }

  long draw(Random& random) const {
    return lowest_ +
           (std::ranges::upper_bound(cumulative_, random.uniform()) - cumulative_.begin());
  }

 private:
  long lowest_ = 0;
  RealVector cumulative_;
};

class Packer {
 public:
  Packer(const Filling& filling, PackingKind kind)
      : filling_(filling), kind_(kind), thinning_(filling.profile.largest()), box_(lay_out()) {}

  /// Seconds. A disc takes about 1 + 30φ² tries to place, and one more in each sweep.
  double cost() const { return 1e-7 + 8e-8 * expected_ * (1 + 30 * square(covered_) + sweeps()); }

  void operator()(std::uint64_t key, Configuration& configuration) {
    Random random(key);
    for (int tries = 0; !fill_box(random); ++tries) {
      if (tries == most_restarts) {
        fail("the particles jam before they are all placed; lower the fraction, or use ",
             "packing='window' or 'equilibrium'");
      }
    }
    configuration.clear();
    const auto& strip = filling_.strip;
    for (auto [centre, radius, s] : box_.discs()) {
      if (strip ? std::abs(centre.x) > strip->thickness / 2 - filling_.radii[s]
                : centre.squared_length() > square(filling_.centre_radius(s)))
        continue;
      if (strip) centre.x += strip->thickness / 2;
      if (filling_.profile.is_uniform() ||
          random.uniform() * thinning_ < filling_.profile(strip ? centre.x : centre.length())) {
        configuration.add(centre, s);
      }
    }
  }

 private:
  bool is_periodic() const {
    return kind_ == PackingKind::window || kind_ == PackingKind::equilibrium;
  }
  double exclusion(int s) const { return filling_.separation * filling_.radii[s]; }
  double density(int s) const { return thinning_ * filling_.densities[s]; }
  /// Enough for the contact value to settle: relaxation slows steeply on the way to freezing.
  int sweeps() const {
    if (kind_ != PackingKind::equilibrium) return 0;
    return int(20 + 500 * std::pow(std::min(covered_, 0.72) / 0.65, 5));
  }

  DiscBox lay_out() {
    by_size_.resize(filling_.species());
    std::iota(by_size_.begin(), by_size_.end(), 0);
    std::ranges::stable_sort(by_size_, std::greater{}, [&](int s) { return filling_.radii[s]; });
    const double largest = exclusion(by_size_.front());
    const Point sides = is_periodic() ? lay_out_periodic(largest) : lay_out_walled(largest);
    return DiscBox(sides, largest, expected_);
  }

  Point lay_out_periodic(double largest) {
    for (int s = 0; s < filling_.species(); ++s) covered_ += pi * square(exclusion(s)) * density(s);
    require_reachable();
    // The margin keeps opposite rims uncorrelated. A small dense box would jam by chance.
    const double margin = largest * (3 + (kind_ == PackingKind::window ? 4 : 30) * covered_);
    const double across =
        filling_.strip ? filling_.strip->thickness : 2 * filling_.centre_radius(by_size_.back());
    const double side = std::max(across + margin, largest * (covered_ > 0.35 ? 40 : 16));
    const Point sides{side, filling_.strip ? filling_.strip->period : side};
    for (int s = 0; s < filling_.species(); ++s) expected_ += density(s) * (sides.x * sides.y);
    require_room();
    const double compressibility = hard_disc_compressibility(covered_);
    for (int s = 0; s < filling_.species(); ++s) {
      counts_.emplace_back(density(s) * (sides.x * sides.y), compressibility);
      confinements_.push_back(INFINITY);
    }
    return sides;
  }

  Point lay_out_walled(double largest) {
    const double widening = kind_ == PackingKind::paper ? paper_widening : 1;
    const double wall = widening * filling_.radius;
    for (int s = 0; s < filling_.species(); ++s) {
      const double count =
          std::round(density(s) * pi * square(widening * filling_.centre_radius(s)));
      expected_ += count;
      require_room();
      counts_.emplace_back(long(count));
      confinements_.push_back(wall - filling_.radii[s]);
      covered_ += count * square(exclusion(s) / (confinements_[s] + exclusion(s)));
    }
    if (expected_ > 1) require_reachable();
    return {2 * (wall + largest), 2 * (wall + largest)};
  }

  void require_room() const {
    require_memory(bytes_a_disc * expected_, "a packing of so many particles",
                   "check the units of the radii");
  }

  void require_reachable() const {
    const bool fluid = kind_ == PackingKind::equilibrium;
    const double limit = fluid ? densest_equilibrium : densest_sequential;
    if (covered_ > limit * (1 + 1e-9)) {
      fail("this packing reaches a covered fraction of ", limit,
           ", but the volume fraction asks for ", covered_, " where the centres lie; lower it",
           fluid ? "" : ", or use packing='equilibrium'");
    }
  }

  bool fill_box(Random& random) {
    const bool grows = kind_ == PackingKind::equilibrium && covered_ > grown_from;
    const double shrink = grows ? std::sqrt(grown_from / covered_) : 1;
    long attempts = long(most_tries_a_disc * (expected_ + 10));
    box_.clear();
    for (const int s : by_size_) {
      for (long left = counts_[s].draw(random); left > 0; --left) {
        if (!box_.add(s, shrink * exclusion(s), confinements_[s], attempts, random)) return false;
      }
    }
    if (grows && !box_.grow(1 / shrink, covered_)) return false;
    if (sweeps() > 0) box_.shake(sweeps(), std::sqrt(gapless / covered_) - 1, random);
    return true;
  }

  Filling filling_;
  PackingKind kind_;
  double thinning_, covered_ = 0, expected_ = 0;
  std::vector<int> by_size_;  ///< the largest go in first
  std::vector<Count> counts_;
  RealVector confinements_;
  DiscBox box_;
};

}  // namespace

double Filling::mean_count() const {
  double sum = 0;
  for (int s = 0; s < species(); ++s) sum += mean_count(s);
  return sum;
}

Packing make_packing(const Filling& filling, PackingKind kind) {
  if (filling.species() == 0) fail("a packing needs at least one species");
  for (int s = 0; s < filling.species(); ++s) {
    if (!(filling.centre_radius(s) > 0)) {
      fail("a particle of radius ", filling.radii[s], " does not fit in a cylinder of radius ",
           filling.radius);
    }
  }
  const Packer packer(filling, kind);
  return {filling, packer, kind == PackingKind::window || kind == PackingKind::equilibrium,
          packer.cost()};
}

}  // namespace meanwave
