#include "meanwave/solvers/hierarchical_memory.hpp"

namespace meanwave {
namespace {

/// The trial boxes lie this many levels above the leaves.
constexpr int trial_height = 2;
/// No near field needs more than this many times the usual unknowns.
constexpr double near_density_margin = 4;

/// That of the centres' bounds, widened by half a spacing on each side.
double perimeter_of(const BoxTree::Box& box) {
  const Point sides = box.bounds.sides();
  return 2 * (sides.x + sides.y) * (1 + 1 / std::sqrt(std::max(box.count, 1)));
}

/// Four boxes of a level around the middle, which others adjoin on all sides.
std::vector<int> inner_boxes(const BoxTree& tree, int level) {
  const Rectangle& whole = tree[0].bounds;
  std::vector<int> boxes;
  for (int corner = 0; corner < 4; ++corner) {
    const Point at = whole.centre() + Point{alternating(corner) * whole.sides().x / 6,
                                            alternating(corner / 2) * whole.sides().y / 6};
    const auto gap = [&](int index) { return tree[index].bounds.distance({at, at}); };
    int box = 0;
    while (tree[box].level < level)
      box = tree[box].child + (gap(tree[box].child + 1) < gap(tree[box].child));
    boxes.push_back(box);
  }
  return boxes;
}

}  // namespace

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
    // The particles' own outline is the shortest perimeter so far, since they may lie in clumps.
    const double outline = *std::min_element(perimeters.begin(), perimeters.begin() + level + 1);
    const double adjoining = perimeters[level] - (is_periodic ? 0 : outline);
    left = std::min(left, wave_density * perimeters[level] + near_density * adjoining);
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
    return require_memory(bytes, message_of(purpose, " for ", sides, " incident waves"),
                          to_lower("modes"));
  require_memory(bytes, purpose,
                 {to_loosen("tolerance"), to_lower("order"), "make the problem smaller"});
}

void require_room_for_tree(const Equations& equations, const BoxTree& tree, int sides,
                           const HierarchicalOptions& options, const TrialSkeletons& trial) {
  const Setting& setting = equations.setting();
  const int depth = tree.boxes().back().level, count = equations.configuration().size();
  SkeletonForecast forecast{.particles = double(count),
                            .unknowns = 0,
                            .perimeters = RealVector(depth + 1),
                            .wave_density = wave_density(setting.wavenumber, setting.wave_types),
                            .near_density = 0,
                            .is_periodic = equations.near_shifts().size() > 1};
  for (int particle = 0; particle < count; ++particle)
    forecast.unknowns += equations.width(particle);
  for (const BoxTree::Box& box : tree.boxes()) forecast.perimeters[box.level] += perimeter_of(box);
  if (depth <= trial_height) return forecast.require_room(sides, options);

  const int level = depth - trial_height;
  const double mean_perimeter = std::ldexp(forecast.perimeters[level], -level);
  const double spacing = mean_perimeter / (4 * std::sqrt(std::ldexp(count, -level)));
  forecast.near_density =
      near_density_margin * usual_near_density(options.threshold, setting.wave_types) / spacing;
  try {
    return forecast.require_room(sides, options);
  } catch (const TooLargeError&) {  // it may yet fit
  }
  // A level's boxes hold equally many particles, so each skeleton stands for one of the mean size.
  const std::vector<int> boxes = inner_boxes(tree, level), skeletons = trial(boxes);
  forecast.near_density = 0;
  for (int i = 0; i < length(boxes); ++i) {
    const double waves = forecast.wave_density * perimeter_of(tree[boxes[i]]);
    forecast.near_density += std::max(skeletons[i] - waves, 0.0) / mean_perimeter / length(boxes);
  }
  forecast.require_room(sides, options);
}

}  // namespace meanwave
