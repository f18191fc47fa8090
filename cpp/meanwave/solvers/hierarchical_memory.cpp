#include "meanwave/solvers/hierarchical_memory.hpp"

namespace meanwave {

// A quarter of a level's boxes take about as much memory as the two at the top. The very largest
// have enough work for all threads, and so go one by one.
int boxes_at_once(int boxes, double unknowns, int threads) {
  constexpr double huge_box = 9000;
  const int most = std::max(boxes / 4, unknowns > huge_box ? 1 : 2);
  return std::min(threads, unknowns > large_box ? most : boxes);
}

void SkeletonForecast::require_room(int sides, const HierarchicalOptions& options) const {
  constexpr double entry = sizeof(Complex);
  const bool is_single = has_single_weights(options.threshold);
  const double factor_entry = is_single ? 0.6 * entry : entry, weight_entry = is_single ? 4 : 8;
  double left = unknowns, reduced = 0, factors = 0, peak = 0, largest = 0;
  for (int level = length(perimeters) - 1; level > 0; --level) {
    const double boxes = std::ldexp(1, level), n = left / boxes;
    const double adjoining = perimeters[level] - (is_periodic ? 0 : perimeters[0]);
    left =
        std::min(left, wave_density * perimeters[level] + near_density * std::max(adjoining, 0.0));
    const double s = left / boxes, r = n - s;
    // What a level frees is used again, but seldom goes back to the system.
    reduced = std::max(reduced, entry * left * (s / 2 + sides));
    if (options.keeps_factors)
      factors += boxes * r * (factor_entry * (n - r / 2) + weight_entry * s);
    // The matrix, its permuted copy and its factors; and the couplings with their Gram matrix.
    const double elimination = entry * (n + sides) * (2 * n + (n + sides) / 2),
                 compression = 2 * entry * n * n;
    const double workspace = n > large_box ? elimination : elimination + compression;
    peak = std::max(peak,
                    reduced + factors + boxes_at_once(int(boxes), n, options.threads) * workspace);
    largest = std::max(largest, n);
  }
  const double root = entry * (left + sides) * (left + (left + sides) / 2);
  constexpr double copies_of_form = 10;
  const double bytes =
      std::max(peak, reduced + factors + root) + copies_of_form * entry * square(sides);
  if (is_negligible(bytes)) return;
  const std::string purpose = message_of("the hierarchical solve of ", std::llround(particles),
                                         " particles (", std::llround(unknowns), " unknowns)");
  if (sides > std::max(largest, left) / 2)
    return require_memory(bytes, message_of(purpose, " with ", sides, " modes"), to_lower("modes"));
  require_memory(bytes, purpose,
                 {to_loosen("tolerance"), to_lower("order"), "make the problem smaller"});
}

}  // namespace meanwave
