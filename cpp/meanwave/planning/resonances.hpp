// Two particles can resonate sharply at one distance, and change T by up to 1. A run that has not
// yet met such a pair knows nothing of it, so the two-particle problem says how many samples a
// level needs before its spread can be believed. From there on, its own tail shows how many more.
#pragma once

#include "meanwave/dispersion/particle_pair.hpp"
#include "meanwave/sampling/ensemble.hpp"

namespace meanwave {

class Resonances {
 public:
  /// Those, at each order up to `top`, that could move a mean by a good part of `tolerance`.
  Resonances(const Ensemble& ensemble, int top, double tolerance);

  /// Enough samples of F(upper) − F(lower) to meet each resonance that the two orders do not share.
  /// A negative `lower` stands for a term with none.
  double samples_needed(int lower, int upper) const;

 private:
  struct Event {
    PairResonance resonance;
    double chance;  ///< that a configuration holds it
  };
  static std::vector<Event> find(const Ensemble& ensemble, int order);

  double harmless_chance_;
  std::vector<std::vector<Event>> by_order_;
};

}  // namespace meanwave
