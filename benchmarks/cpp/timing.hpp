#pragma once

#include <chrono>
#include <cstdio>

#include "meanwave/base/types.hpp"

/// Seconds a call: the best of seven runs of at least 50 ms.
template <class Work>
double best_time(Work work) {
  using Clock = std::chrono::steady_clock;
  double best = INFINITY;
  for (int run = 0; run < 7; ++run) {
    const auto start = Clock::now();
    double elapsed = 0;
    int calls = 0;
    for (; elapsed < 0.05; ++calls) {
      work();
      elapsed = std::chrono::duration<double>(Clock::now() - start).count();
    }
    best = std::min(best, elapsed / calls);
  }
  return best;
}

/// The number density of the paper's cylinder: 20 centres within a radius of 19.
inline constexpr double paper_density = 20 / (meanwave::pi * 19 * 19);
