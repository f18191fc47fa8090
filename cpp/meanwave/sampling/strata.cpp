#include "meanwave/sampling/strata.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave {
namespace {

/// Mean counts below which a species is rare, among others and alone. Alone, `telling_samples`
/// copes down to the second.
constexpr double rare_count = 0.5, rare_count_alone = 2e-3;
/// Up to this ratio to the common species' strength, one more particle is no surprise.
constexpr double outstanding_strength = 3;
/// A share of the tolerance that a species may hold unseen. Error bars can be far below it.
constexpr double harmless_share = 3e-3;
/// Half the blocks hold the rarest species, as long as a block takes under a second.
constexpr double sightings_per_block = 0.7, largest_block = 1e5;
/// More solves per block would slow the levels of high order, which need few samples.
constexpr double largest_quota = 8;
/// A cap must leave room for this many blocks.
constexpr int fewest_blocks = 200;

/// √Σ|Tₙ|² of each species.
RealVector strengths_of(const Ensemble& ensemble) {
  RealVector strengths;
  const int order = isolated_order(ensemble.particles, ensemble.host, 1e-2);
  for (const Particle& particle : ensemble.particles) {
    const Response response(particle, ensemble.host, order);
    WideVector sizes;
    for (int n = 0; n <= order; ++n) sizes.push_back(response.strongest(n));
    for (int n = 0; particle.body && n <= std::min(order, particle.last_order()); ++n)
      sizes[n] = particle.body->mean_t(n);
    double sum = 0;
    for (int n = -order; n <= order; ++n) sum += std::norm(sizes[std::abs(n)].value());
    strengths.push_back(std::sqrt(sum));
  }
  return strengths;
}

/// Those, rarest first, that scatter far more than the others and matter at the goal's accuracy.
std::vector<int> rare_species(const Ensemble& ensemble, const Goal& goal) {
  const Filling& filling = ensemble.filling();
  RealVector counts;
  for (int s = 0; s < filling.species(); ++s) counts.push_back(filling.mean_count(s));
  const double common_from = std::clamp(std::ranges::max(counts), rare_count_alone, rare_count);
  if (std::ranges::min(counts) >= common_from) return {};

  const RealVector strengths = strengths_of(ensemble);
  double common = 0, common_squares = 0, scattering = 0;
  for (int s = 0; s < filling.species(); ++s) {
    scattering += counts[s] * strengths[s];
    if (counts[s] < common_from) continue;
    common += counts[s];
    common_squares += counts[s] * square(strengths[s]);
  }
  const double usual = common > 0 ? std::sqrt(common_squares / common) : 0;
  const double tolerance = goal.tolerance(std::min(scattering, 1.0));

  std::vector<int> rare;
  for (int s = 0; s < filling.species(); ++s) {
    if (counts[s] < common_from && strengths[s] > outstanding_strength * usual &&
        counts[s] * strengths[s] > harmless_share * tolerance) {
      rare.push_back(s);
    }
  }
  std::ranges::stable_sort(rare, {}, [&](int s) { return counts[s]; });
  return rare;
}

}  // namespace

Skew single_scattering_skew(const Ensemble& ensemble) {
  if (ensemble.particles.empty()) return {};
  const RealVector strengths = strengths_of(ensemble);
  const double unit = std::ranges::max(strengths);
  double second = 0, third = 0, largest = 0;
  Skew skew;
  for (int s = 0; s < length(strengths) && unit > 0; ++s) {
    const double strength = strengths[s] / unit,
                 term = ensemble.filling().mean_count(s) * square(strength);
    second += term;
    third += term * strength;
    if (term * strength > largest) largest = term * strength, skew.species = s;
  }
  if (second > 0) skew.squared = square(third / second) / second;
  return skew;
}

Strata choose_strata(const Ensemble& ensemble, const Goal& goal, double solve_cost) {
  Strata strata{rare_species(ensemble, goal)};
  if (strata.species.empty()) return {};
  const auto count = [&](int s) { return ensemble.filling().mean_count(s); };
  const double block =
      std::ceil(std::min(sightings_per_block / count(strata.species[0]), largest_block));
  // Solving may take as long as drawing.
  const double quota = std::floor(
      std::clamp(block * ensemble.packing.cost / solve_cost, 1.0, std::min(largest_quota, block)));
  double solves = quota;
  for (const int s : strata.species) solves += std::min(quota, block * count(s));
  strata.block = Long(block);
  strata.quota = int(quota);
  strata.solves = int(std::ceil(std::min(solves, block)));
  return goal.most_samples >= fewest_blocks * strata.solves ? strata : Strata{};
}

Long telling_samples(const Ensemble& ensemble, const Strata& strata, int fewest, int usual) {
  const double count = ensemble.filling().mean_count();
  if (count == 0) return usual;
  if (strata.block > 1) return 2 * usual;  // half the blocks hold the rarest species
  // `usual` suits ten particles. A pair turns up in count²/2 of the samples.
  return Long(std::clamp(10 * usual / count, double(fewest), double(usual)) *
              std::clamp(2 / square(count), 1.0, 500.0));
}

int BlockDrawer::stratum_of(const Configuration& configuration) const {
  const auto& species = strata_.species;
  return int(std::ranges::find_first_of(species, configuration.kinds) - species.begin());
}

std::span<WeightedConfiguration> BlockDrawer::operator()(Long index) {
  counts_.assign(strata_.species.size() + 1, 0);
  kept_.resize(counts_.size() * strata_.quota);
  std::size_t size = 0;
  for (Long i = 0; i < strata_.block; ++i) {
    if (i % 64 == 63) check_interrupt();
    Configuration& configuration = draw_(index * strata_.block + i);
    if (counts_[stratum_of(configuration)]++ < strata_.quota)
      std::swap(kept_[size++].configuration, configuration);
  }
  const auto block = std::span(kept_).first(size);
  for (auto& [configuration, weight] : block) {
    const Long count = counts_[stratum_of(configuration)];
    weight = double(count) / double(strata_.block * std::min<Long>(count, strata_.quota));
  }
  return block;
}

}  // namespace meanwave
