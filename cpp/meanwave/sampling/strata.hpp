// Sampling of species that are rare and strong, which a few hundred draws would miss.
//
// Drawing a configuration costs far less than solving it. So one sample is a block of m
// draws, sorted into strata by the rarest such species that each holds. Of the nⱼ draws in stratum
// j only the first few are solved, and the sample is Σⱼ (nⱼ/m) × their mean. Given nⱼ, those are
// fair draws from their stratum, so the sample is unbiased for any packing, and most blocks see
// every species.
#pragma once

#include <span>

#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave {

/// How skewed single samples are, if each particle scattered alone, and the species most to blame.
struct Skew {
  double squared = 0;  ///< (Σ count·|T|³)² / (Σ count·|T|²)³
  int species = 0;
};
Skew single_scattering_skew(const Ensemble& ensemble);

/// `solve_cost` is the usual one, in seconds.
Strata choose_strata(const Ensemble& ensemble, const Goal& goal, double solve_cost);

/// How many samples show the spread. Many particles average within one sample, so fewer do; more
/// are needed where most configurations hold no pair of particles.
Long telling_samples(const Ensemble& ensemble, const Strata& strata, int fewest, int usual);

struct WeightedConfiguration {
  Configuration configuration;
  double weight = 1;
};

/// Draws the blocks of one stream, for one thread.
class BlockDrawer {
 public:
  BlockDrawer(const Ensemble& ensemble, const Strata& strata, int stream)
      : draw_(ensemble, stream, strata.has_quick_draws), strata_(strata) {}

  /// What must be solved of a block. It lasts until the next call, and may be swapped like a
  /// Drawer's.
  std::span<WeightedConfiguration> operator()(Long index);

 private:
  int stratum_of(const Configuration& configuration) const;

  Drawer draw_;
  const Strata& strata_;
  std::vector<WeightedConfiguration> kept_;
  std::vector<Long> counts_;
};

}  // namespace meanwave
