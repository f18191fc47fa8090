#include "meanwave/packing/tailored.hpp"

#include <deque>
#include <map>
#include <mutex>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/linalg/lbfgs.hpp"
#include "meanwave/packing/packer.hpp"
#include "meanwave/packing/pair_misfit.hpp"
#include "meanwave/packing/ring_misfit.hpp"
#include "meanwave/structure/stealthy.hpp"

namespace meanwave {
namespace {

/// A box holds enough discs for about three pairs in its first shell, within these limits.
constexpr double covered_discs = 20, fewest_box_discs = 400, ample_box_discs = 3000;
/// Shells are stiff while |g − 1| exceeds this, but for no more neighbours. Then they fade over so
/// many mean spacings.
constexpr double faint_correlation = 0.02, most_neighbours = 60, fading_spacings = 2;
/// Rings reach as far as a stealthy disc of this χ would.
constexpr double ring_chi = 0.25;
/// The first descent ends at this error, and a target is refused beyond the second.
constexpr double close_match = 0.01, worst_match = 0.1;
constexpr double stealthy_zero = 2e-5;
constexpr int most_direct_discs = 3000, most_box_tries = 5;
constexpr std::size_t most_stored_discs = 300'000;

struct TailoredBox {
  Packer::Discs discs;
  Mismatch mismatch = {};
  double overlap = 0;
  bool holds_constraints = true;
};

class Tailor {
 public:
  Tailor(const Filling& filling, PackingTarget target, double box_scale)
      : target_(std::move(target)),
        structure_(target_.structure->denser_by(filling.profile.largest())),
        packer_(filling, PackingKind::equilibrium, demands(box_scale)) {
    if (filling.is_cell()) compressibility_ = 0;  // its count is fixed
    reach_.last = std::min(reach_.last, std::min(packer_.sides().x, packer_.sides().y) / 2);
    require_memory(packer_.mean_count() * (1500 + 100 * neighbours()),
                   "a packing of so many particles", "check the units of the radii");
  }

  const Packer& packer() const { return packer_; }
  /// Seconds, for a box.
  double cost() const {
    return packer_.cost() + packer_.mean_count() * (fitted_costs.tailored_disc +
                                                    fitted_costs.tailored_neighbour * neighbours());
  }

  TailoredBox fill(Random& random) const {
    TailoredBox box{Packer(packer_).fill(random)};
    if (length(box.discs) < 2) return box;
    Eigen::VectorXd x(2 * length(box.discs));
    std::vector<int> kinds;
    for (const auto& [centre, radius, kind] : box.discs) {
      x.segment<2>(2 * length(kinds)) << centre.x, centre.y;
      kinds.push_back(kind);
    }
    descend(x, kinds, box);
    for (int j = 0; j < length(kinds); ++j) {
      box.discs[j].centre = {std::remainder(x[2 * j], packer_.sides().x),
                             std::remainder(x[2 * j + 1], packer_.sides().y)};
    }
    return box;
  }

  [[noreturn]] void refuse(const TailoredBox& box) const {
    const auto [g, s] = box.mismatch;
    if (is_stealthy()) {
      fail("no packing is this stealthy: the nearest has S(q) up to ", s,
           " where it should be 0, and overlaps of up to ", box.overlap,
           " diameters. Lower chi or the fraction");
    }
    fail("no packing has this correlation at this density: the nearest misses g(r) by up to ",
         std::round(100 * g), " % and S(q) by up to ", std::round(100 * s), " %",
         box.overlap > 0 ? ", and overlaps" : "",
         structure_.realisable() ? "" : ". Its S(q) is negative somewhere",
         ". Check that the correlation belongs to this volume fraction");
  }

 private:
  bool is_stealthy() const { return target_.stealthy_wavenumber > 0; }
  double neighbours() const { return pi * square(reach_.last) * density_; }

  BoxDemands demands(double box_scale) {
    double covered = 0;
    for (int s = 0; s < structure_.species(); ++s) {
      density_ += structure_.density(s);
      covered += structure_.density(s) * pi * square(structure_.pair(s, s).contact() / 2);
      areas_.push_back(square(structure_.radius(s)));
    }
    if (density_ == 0) return {};
    const double contact = structure_.largest_contact(), spacing = 1 / std::sqrt(density_);
    const double furthest = is_stealthy() ? 0 : spacing * std::sqrt(most_neighbours / pi);
    reach_.stiff = contact;
    for (double r = contact; r < std::min(structure_.reach(), furthest); r *= 1.01) {
      for (const PairCorrelation& pair : structure_.pairs()) {
        if (std::abs(pair.excess(r)) > faint_correlation) reach_.stiff = r;
      }
    }
    reach_.last = reach_.stiff + fading_spacings * spacing;
    compressibility_ = std::clamp(structure_.structure_factor({0}, areas_)[0], 0.0, 1.0);
    return {box_scale * std::clamp(covered_discs / covered, fewest_box_discs, ample_box_discs),
            std::max(reach_.last, 3 * spacing), compressibility_};
  }

  /// A box has its share of the pairs, which over all boxes makes 𝔫² a unit of area.
  RealVector pairs_per_area(const std::vector<int>& kinds) const {
    RealVector counts(structure_.species()), pairs;
    for (const int kind : kinds) ++counts[kind];
    for (int s = 0; s < structure_.species(); ++s) {
      for (int t = 0; t < s; ++t) pairs.push_back(counts[s] * counts[t]);
      const double mean = std::max(packer_.mean_count(s), 2.0);
      pairs.push_back(counts[s] * (counts[s] - 1) / 2 * mean / (mean + compressibility_ - 1));
    }
    for (double& count : pairs) count /= packer_.sides().x * packer_.sides().y;
    return pairs;
  }

  /// The same g at this box's own densities, or rings and shells would pull against each other.
  RealVector structure_factor(const std::vector<int>& kinds, const RealVector& q) const {
    RealVector weights(structure_.species());
    for (const int s : kinds) weights[s] += areas_[s] / packer_.mean_count(s);
    double own = 0, nominal = 0;
    for (const int s : kinds) own += square(areas_[s]), nominal += areas_[s] * weights[s];
    RealVector factors = structure_.structure_factor(q, weights);
    for (double& factor : factors) factor = 1 + nominal / own * (factor - 1);
    return factors;
  }

  RingMisfit rings(const std::vector<int>& kinds) const {
    RealVector weights;
    for (const int kind : kinds) weights.push_back(areas_[kind]);
    const auto wanted = [&](const RealVector& q) {
      return is_stealthy() ? RealVector(q.size()) : structure_factor(kinds, q);
    };
    return {packer_.sides(),
            is_stealthy() ? target_.stealthy_wavenumber : stealthy_wavenumber(ring_chi, density_),
            wanted, weights,
            length(kinds) > most_direct_discs ? target_.fast_sums : direct_wave_sums};
  }

  void descend(Eigen::VectorXd& x, const std::vector<int>& kinds, TailoredBox& box) const {
    const RealVector pairs = pairs_per_area(kinds);
    PairMisfit shells(packer_.sides(), structure_, kinds, pairs, reach_),
        overlaps(packer_.sides(), structure_, kinds, pairs, {});
    RingMisfit waves = rings(kinds);
    const auto everything = [&](const Eigen::VectorXd& at, Eigen::VectorXd& gradient) {
      const double nearby = shells(at, gradient.setZero());
      return nearby + waves(at, gradient);
    };
    const auto constraints = [&](const Eigen::VectorXd& at, Eigen::VectorXd& gradient) {
      const double nearby = overlaps(at, gradient.setZero());
      return nearby + (is_stealthy() ? waves(at, gradient) : 0);
    };
    const auto is_close = [&] {
      return std::max(shells.error(/*spare=*/0.3), waves.error()) < close_match;
    };
    const auto is_exact = [&] {
      return overlaps.overlap() == 0 && (!is_stealthy() || waves.error() < stealthy_zero);
    };
    const double stride = 0.3 / std::sqrt(density_);
    minimise({everything, is_close, stride, /*most_steps=*/300,
              /*patience=*/30},
             x);
    box.holds_constraints =
        minimise({constraints, is_exact, stride, /*most_steps=*/4000, /*patience=*/100}, x);

    Eigen::VectorXd unused(x.size());
    everything(x, unused);
    box.overlap = overlaps.overlap();
    box.mismatch = {shells.error(/*spare=*/2), waves.error()};
  }

  PackingTarget target_;
  Microstructure structure_;
  ShellReach reach_;
  double density_ = 0, compressibility_ = 1;
  RealVector areas_;  ///< long waves see each disc by its area
  Packer packer_;
};

/// The boxes last filled, for every thread and frequency.
class BoxStore {
 public:
  using Box = std::shared_ptr<const Packer::Discs>;

  Box find(std::uint64_t key) {
    const std::lock_guard lock(mutex_);
    const auto found = boxes_.find(key);
    return found == boxes_.end() ? nullptr : found->second;
  }

  Box keep(std::uint64_t key, Packer::Discs discs) {
    const Box box = std::make_shared<const Packer::Discs>(std::move(discs));
    const std::lock_guard lock(mutex_);
    if (!boxes_.emplace(key, box).second) return box;
    by_age_.push_back(key);
    for (discs_ += box->size() + 1; discs_ > most_stored_discs; by_age_.pop_front())
      discs_ -= boxes_.extract(by_age_.front()).mapped()->size() + 1;
    return box;
  }

 private:
  std::mutex mutex_;
  std::map<std::uint64_t, Box> boxes_;
  std::deque<std::uint64_t> by_age_;
  std::size_t discs_ = 0;
};

Packer::Discs exact_discs(const Tailor& tailor, std::uint64_t key) {
  Random random(key);
  for (int tries = 1;; ++tries) {
    TailoredBox box = tailor.fill(random);
    if (box.holds_constraints) return std::move(box.discs);
    if (tries == most_box_tries) tailor.refuse(box);
  }
}

}  // namespace

Mismatch try_target(const Filling& filling, const PackingTarget& target) {
  const Tailor tailor(filling, target, /*box_scale=*/2);
  Random random(0);
  const TailoredBox box = tailor.fill(random);
  const auto [g, s] = box.mismatch;
  const bool is_stealthy = target.stealthy_wavenumber > 0;
  if (!box.holds_constraints || (!is_stealthy && std::max(g, s) > worst_match)) tailor.refuse(box);
  return {is_stealthy ? 0 : g, s};
}

Packing make_packing(const Filling& filling, const PackingTarget& target) {
  const auto tailor = std::make_shared<const Tailor>(filling, target, /*box_scale=*/1);
  const int windows = tailor->packer().windows();
  const auto draw = [tailor, windows, store = std::make_shared<BoxStore>()](
                        std::uint64_t key, Configuration& configuration) {
    const std::uint64_t box_key = key / Packing::most_windows;
    BoxStore::Box box = store->find(box_key);
    if (!box) box = store->keep(box_key, exact_discs(*tailor, box_key));
    Random random(key);
    tailor->packer().cut(*box, int(key % Packing::most_windows) % windows, random, configuration);
  };
  return {filling, draw,
          true,    tailor->cost() / windows,
          windows, [target](const Filling& other) { return make_packing(other, target); }};
}

}  // namespace meanwave
