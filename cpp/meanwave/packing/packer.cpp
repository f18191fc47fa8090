#include "meanwave/packing/packer.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/structure/correlation.hpp"

namespace meanwave {
namespace {

// Sequential addition jams at 0.547, and ever more slowly on the way.
constexpr double densest_sequential = 0.5, densest_equilibrium = 0.81, grown_from = 0.4;
constexpr double paper_widening = 1.05;
/// Discs that cover this much have no gap left, as a disordered packing goes.
constexpr double gapless = 0.87;
constexpr int most_restarts = 200, most_tries_per_disc = 1000, bytes_per_disc = 200;

}  // namespace

Count::Count(double mean, double compressibility) {
  if (mean == 0) return;
  const double trials = std::ceil(mean / std::max(1 - compressibility, 1e-6));
  const boost::math::binomial_distribution<> law(trials, mean / trials);
  // Eight deviations hold all but 1e-15.
  const double spread = 8 * std::sqrt(mean) + 8;
  lowest_ = Long(std::max(0.0, mean - spread));
  double sum = 0;
  for (double count = double(lowest_); count < std::min(trials, mean + spread); ++count) {
    cumulative_.push_back(sum += pdf(law, count));
  }
}

Packer::Packer(const Filling& filling, PackingKind kind, BoxDemands demands)
    : filling_(filling),
      kind_(kind),
      thinning_(filling.profile.largest()),
      box_(lay_out(demands)) {}

const Packer::Discs& Packer::fill(Random& random) {
  for (int tries = 0; !fill_box(random); ++tries) {
    if (tries == most_restarts) {
      Failure failure{"jammed", covered_, {"lower the fraction"}};
      if (!is_periodic())
        failure.remedies.push_back(to_set("use", "packing", {"window", "equilibrium"}));
      if (kind_ == PackingKind::window)
        failure.remedies.push_back(to_set("use", "packing", {"equilibrium"}));
      fail_with(failure, "the particles jam before they are all placed");
    }
  }
  return box_.discs();
}

void Packer::cut(const Discs& discs, int window, Random& random,
                 Configuration& configuration) const {
  const Point middle{(window % columns_ - (columns_ - 1) / 2.0) * sides_.x / columns_,
                     (window / columns_ - (rows_ - 1) / 2.0) * sides_.y / rows_};
  configuration.clear();
  const auto& strip = filling_.strip;
  configuration.period = strip ? strip->period : 0;
  if (filling_.is_cell()) {
    for (const auto& [centre, radius, s] : discs) configuration.add(centre, s);
    return configuration.repeat({{sides_.x, 0}, {0, sides_.y}});
  }
  for (auto [centre, radius, s] : discs) {
    centre = centre - middle;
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

/// Enough for the contact value to settle: relaxation slows steeply on the way to freezing.
int Packer::sweeps() const {
  if (kind_ != PackingKind::equilibrium) return 0;
  return int(20 + 500 * std::pow(std::min(covered_, 0.72) / 0.65, 5));
}

/// The moves per disc that settle a packing at least as well as the sweeps do.
/// benchmarks/event_chains.py checks that.
double Packer::chain_moves() const { return 16 + 0.05 * sweeps(); }

bool Packer::use_chains() {
  constexpr double densest_checked = 0.68;  // nearer to freezing, no packing settles fully
  return has_chains_ = covered_ <= densest_checked &&
                       tries_per_chain_move * chain_moves() < sweeps() &&
                       box_.suits_chains(exclusion(by_size_.back()), exclusion(by_size_.front()));
}

DiscBox Packer::lay_out(const BoxDemands& demands) {
  if (filling_.species() == 0) fail("a packing needs at least one species");
  for (int s = 0; s < filling_.species(); ++s) {
    if (!(filling_.centre_radius(s) > 0)) {
      fail("a particle of radius ", filling_.radii[s], " does not fit in a cylinder of radius ",
           filling_.radius);
    }
  }
  by_size_.resize(filling_.species());
  std::iota(by_size_.begin(), by_size_.end(), 0);
  std::ranges::stable_sort(by_size_, std::greater{}, [&](int s) { return filling_.radii[s]; });
  const double largest = exclusion(by_size_.front());
  if (is_periodic()) {
    lay_out_periodic(largest, demands);
  } else {
    lay_out_walled(largest);
  }
  return DiscBox(sides_, largest, expected_);
}

void Packer::lay_out_periodic(double largest, const BoxDemands& demands) {
  for (int s = 0; s < filling_.species(); ++s) covered_ += pi * square(exclusion(s)) * density(s);
  require_reachable();
  if (filling_.is_cell()) return lay_out_cell(largest);
  // The margin keeps opposite rims uncorrelated. A small dense box would jam by chance.
  const double margin =
      std::max(largest * (3 + (kind_ == PackingKind::window ? 4 : 30) * covered_), demands.margin);
  const double across =
      filling_.strip ? filling_.strip->thickness : 2 * filling_.centre_radius(by_size_.back());
  const double side = std::max(across + margin, largest * (covered_ > 0.35 ? 40 : 16));
  sides_ = {side, filling_.strip ? filling_.strip->period : side};
  widen_to_hold(demands.count);
  const double compressibility =
      demands.compressibility.value_or(hard_disc_compressibility(covered_));
  for (int s = 0; s < filling_.species(); ++s) expected_ += mean_count(s);
  require_room();
  for (int s = 0; s < filling_.species(); ++s) {
    counts_.emplace_back(mean_count(s), compressibility);
    confinements_.push_back(INFINITY);
  }
}

void Packer::lay_out_cell(double largest) {
  for (int s = 0; s < filling_.species(); ++s) {
    expected_ += double(filling_.cell_counts[s]);
    counts_.emplace_back(filling_.cell_counts[s]);
    confinements_.push_back(INFINITY);
  }
  require_room();
  const RealVector& densities = filling_.densities;
  const double side = std::sqrt(expected_ / std::reduce(densities.begin(), densities.end()));
  sides_ = {side, side};
  if (side < 2 * largest) {
    fail_with({"small-cell", {}, {{Remedy::Action::raise, "raise", "count"}}}, "a cell of ",
              expected_, " particles is narrower than the largest one");
  }
}

// A strip's period is given, so its box widens along x alone.
void Packer::widen_to_hold(double count) {
  double held = 0;
  for (int s = 0; s < filling_.species(); ++s) held += mean_count(s);
  if (held == 0 || held >= count) return;
  const double factor = filling_.strip ? count / held : std::sqrt(count / held);
  const double most = filling_.strip ? Packing::most_windows : std::sqrt(Packing::most_windows);
  columns_ = int(std::min(std::ceil(factor), most));
  sides_.x *= std::max(factor, double(columns_));
  if (!filling_.strip) rows_ = columns_, sides_.y = sides_.x;
}

void Packer::lay_out_walled(double largest) {
  const double widening = kind_ == PackingKind::paper ? paper_widening : 1;
  const double wall = widening * filling_.radius;
  for (int s = 0; s < filling_.species(); ++s) {
    const double count = std::round(density(s) * pi * square(widening * filling_.centre_radius(s)));
    expected_ += count;
    require_room();
    counts_.emplace_back(Long(count));
    confinements_.push_back(wall - filling_.radii[s]);
    covered_ += count * square(exclusion(s) / (confinements_[s] + exclusion(s)));
  }
  if (expected_ > 1) require_reachable();
  sides_ = {2 * (wall + largest), 2 * (wall + largest)};
}

void Packer::require_room() const {
  require_memory(bytes_per_disc * expected_, "a packing of so many particles",
                 "check the units of the radii");
}

void Packer::require_reachable() const {
  const bool fluid = kind_ == PackingKind::equilibrium;
  const double limit = fluid ? densest_equilibrium : densest_sequential;
  if (covered_ > limit * (1 + 1e-9)) {
    Failure failure{"too-dense", covered_, {"lower it"}};
    if (!fluid) failure.remedies.push_back(to_set("use", "packing", {"equilibrium"}));
    fail_with(failure, "this packing reaches a covered fraction of ", limit,
              ", but the volume fraction asks for ", covered_, " where the centres lie");
  }
}

bool Packer::fill_box(Random& random) {
  const bool grows = kind_ == PackingKind::equilibrium && covered_ > grown_from;
  const double shrink = grows ? std::sqrt(grown_from / covered_) : 1;
  Long attempts = Long(most_tries_per_disc * (expected_ + 10));
  box_.clear();
  for (const int s : by_size_) {
    for (Long left = counts_[s].draw(random); left > 0; --left) {
      if (!box_.add(s, shrink * exclusion(s), confinements_[s], attempts, random)) return false;
    }
  }
  if (grows && !box_.grow(1 / shrink, covered_)) return false;
  if (sweeps() == 0 || covered_ == 0) return true;
  const double gap = std::sqrt(gapless / covered_) - 1;
  if (!has_chains_) {
    box_.shake(sweeps(), gap, random);
    return true;
  }
  // A move goes about one gap, and a chain about a third of the way across the box.
  const double moves = std::sqrt(expected_) / 3, diameter = 2 * exclusion(by_size_.front());
  box_.run_chains(Long(chain_moves() * expected_ / moves), moves * gap * diameter, random);
  return true;
}

}  // namespace meanwave
