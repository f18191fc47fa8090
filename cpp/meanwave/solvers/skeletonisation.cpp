#include "meanwave/solvers/skeletonisation.hpp"

#include <atomic>
#include <chrono>
#include <mutex>
#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/base/random.hpp"
#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/linalg/tiles.hpp"
#include "meanwave/solvers/elimination.hpp"
#include "meanwave/solvers/hierarchical_memory.hpp"
#include "meanwave/solvers/proxy_curve.hpp"

namespace meanwave {
namespace {

/// The curve lies as near to a box as this many points for each of its unknowns can resolve.
/// Nearer, it costs more than the near unknowns that it saves.
constexpr double curve_points_per_unknown = 0.35;
/// The near unknowns see the finest detail too, so the curve need resolve only this share of the
/// digits.
constexpr double curve_digits = 0.7;
/// The particles of a box add in phase while its diagonal is under this many radians.
/// benchmarks/hierarchical_errors.py checks this.
constexpr double in_phase_size = 3;
/// Waves cross weak particles in phase, so many couplings below the threshold can add up. Rows
/// shorter than this therefore keep as many digits as it would.
constexpr double weak_couplings = 0.3;
/// Random right-hand sides z. The mean of |zᵀ A⁻¹ b|² is |A⁻¹ b|².
constexpr int probes = 3;
/// A narrower border costs less to carry than to test. A passed one may be off by this share of the
/// threshold, which adds about as much error as the couplings do.
constexpr int least_passed_border = 32;
constexpr double passed_border_share = 0.125;

class Stopwatch {
 public:
  void add_lap(Effort& effort, double operations) {
    const auto now = std::chrono::steady_clock::now();
    effort.seconds += std::chrono::duration<double>(now - std::exchange(start_, now)).count();
    effort.operations += operations;
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Skeletoniser {
 public:
  Skeletoniser(const Equations& equations, const Border& border, const HierarchicalOptions& options)
      : equations_(equations),
        configuration_(equations.configuration()),
        border_(border),
        options_(options),
        sides_(border.size + probes),
        depth_(depth_for(equations)),
        tree_(configuration_.positions,
              [this](const BoxTree::Box& box) { return box.level < depth_; }),
        boxes_(tree_.boxes().size()) {}

  HierarchicalSolution solve() {
    for (int box = length(boxes_) - 1; box >= 0; --box) prepare(box);
    require_room_for_tree(equations_, tree_, border_.size, options_,
                          [this](const auto& boxes) { return trial_skeletons(boxes); });
    ComplexMatrix form = ComplexMatrix::Zero(sides_, sides_);
    for (int level = depth_; level > 0; --level) reduce_level(level, form);
    solve_root(form);
    return std::move(result_);
  }

 private:
  struct Box {
    std::vector<Unknown> unknowns, skeleton;
    double largest_radius = 0;
    PackedColumns reduced;  ///< the skeleton's block, above its border
    BoxFactors factors;
  };

  /// Every leaf is at one level, so level l holds the boxes 2ˡ − 1 to 2ˡ⁺¹ − 2.
  static int depth_for(const Equations& equations) {
    const int count = equations.configuration().size();
    double unknowns = 0;
    for (int particle = 0; particle < count; ++particle) unknowns += equations.width(particle);
    int depth = 0;
    while (unknowns > leaf_unknowns * (1 << depth) && count >= (2 << depth)) ++depth;
    return depth;
  }

  /// Within a wavelength the particles add in phase, so a skeleton's amplitudes grow with its box.
  /// The threshold is halved at each level for which that holds.
  double threshold_at(int index) const {
    const double size = equations_.setting().wavenumber * tree_[index].bounds.sides().length();
    if (size > 0 && !options_.allows_for_phase) return options_.threshold;
    const double beyond = 2 * std::log2(std::max(size / in_phase_size, 1.0));
    const double halvings = std::max(depth_ - tree_[index].level - beyond, 0.0);
    return std::max(options_.threshold * std::exp2(-halvings), std::min(options_.threshold, 1e-13));
  }

  void prepare(int index) {
    Box& box = boxes_[index];
    if (const int child = tree_[index].child) {
      box.largest_radius = std::max(boxes_[child].largest_radius, boxes_[child + 1].largest_radius);
      return;
    }
    for (const int particle : tree_.members(index)) {
      box.largest_radius = std::max(box.largest_radius, equations_.radius(particle));
      for (int channel = 0; channel < equations_.width(particle); ++channel)
        box.unknowns.push_back({particle, channel});
    }
  }

  /// The skeletons that some boxes of one level would have, if all below kept their unknowns.
  std::vector<int> trial_skeletons(const std::vector<int>& tried) {
    const int first = (1 << tree_[tried.at(0)].level) - 1, first_leaf = (1 << depth_) - 1;
    int unknowns = 0;
    for (int leaf = first_leaf; leaf < length(boxes_); ++leaf) {
      int above = leaf;
      while (above > 2 * first) above = (above - 1) / 2;
      std::ranges::copy(boxes_[leaf].unknowns, std::back_inserter(boxes_[above].unknowns));
      unknowns += length(boxes_[leaf].unknowns);
    }
    std::vector<int> sizes;
    for (const int box : tried) {
      if (sizes.push_back(0); boxes_[box].unknowns.empty()) continue;
      const RealMatrix couplings = outside_couplings(box, unknowns, options_.threads);
      sizes.back() = length(compress(box, couplings, options_.threads).skeleton);
    }
    for (int box = first; box <= 2 * first; ++box) boxes_[box].unknowns = std::vector<Unknown>();
    return sizes;
  }

  void join_children(int index) {
    if (const int child = tree_[index].child) {
      auto& unknowns = boxes_[index].unknowns = boxes_[child].skeleton;
      unknowns.insert(unknowns.end(), boxes_[child + 1].skeleton.begin(),
                      boxes_[child + 1].skeleton.end());
    }
  }

  void write_leaf(int index, Eliminator::Matrix matrix) const {
    const auto& unknowns = boxes_[index].unknowns;
    const int size = length(unknowns);
    equations_.write(unknowns, unknowns, matrix.topRows(size), {options_.threshold});
    for (int j = 0; j < size; ++j) {
      const auto [particle, channel] = unknowns[j];
      if (const int width = equations_.width(particle); channel == 0) {
        equations_.add_own(particle, matrix.block(j, j, width, width));
        border_.write(particle, matrix.block(size, j, border_.size, width));
        equations_.mix(particle, matrix.block(size, j, border_.size, width));
      }
      std::uint64_t bits = Random::key(0, particle, channel);
      for (int probe = 1; probe <= probes; ++probe, bits >>= 2) {
        const Complex signs{alternating(bits & 1), alternating(bits >> 1 & 1)};
        matrix(size + sides_ - probe, j) =
            equations_.setting().has_real_couplings ? signs.real() : std::sqrt(0.5) * signs;
      }
    }
  }

  /// The box's symmetric block, above its border.
  Eliminator::Matrix matrix_of(int index, Eliminator& workspace, int threads) {
    const int child = tree_[index].child, size = length(boxes_[index].unknowns);
    Eliminator::Matrix matrix = workspace.new_matrix(size, sides_);
    if (!child) {
      write_leaf(index, matrix);
      return matrix;
    }
    Box &first = boxes_[child], &second = boxes_[child + 1];
    const int split = length(first.skeleton);
    equations_.write(second.skeleton, first.skeleton, matrix.block(split, 0, size - split, split),
                     {options_.threshold, threads});
    for (const auto& [part, at] : {std::pair(&first, 0), std::pair(&second, split)}) {
      PackedColumns reduced = std::move(part->reduced);
      for (int j = 0, count = length(part->skeleton); j < count; ++j) {
        matrix.col(at + j).segment(at + j, count - j) = reduced.column(j).head(count - j);
        matrix.col(at + j).tail(sides_) = reduced.column(j).tail(sides_);
      }
    }
    visit_in_tiles(size, size, true, [&](int i, int j) { matrix(j, i) = matrix(i, j); });
    return matrix;
  }

  /// Adds the unknowns of other boxes at this one's level whose particles come within `reach` of
  /// it.
  void find_near(int index, const Rectangle& bounds, int within, double reach,
                 std::vector<Unknown>& nearby) const {
    if (within == index ||
        bounds.distance(tree_[within].bounds) > reach + boxes_[within].largest_radius)
      return;
    if (tree_[within].level < tree_[index].level) {
      for (const int side : {0, 1})
        find_near(index, bounds, tree_[within].child + side, reach, nearby);
      return;
    }
    for (const Unknown unknown : boxes_[within].unknowns) {
      const Point at = configuration_.positions[unknown.particle];
      if (bounds.distance({at, at}) <= reach + equations_.radius(unknown.particle))
        nearby.push_back(unknown);
    }
  }

  /// Lowers `least` to the distance from a point to the nearest leaf that is not in the box.
  void find_clearance(int index, int within, Point point, double& least) const {
    if (within == index) return;
    const double gap =
        tree_[within].bounds.distance({point, point}) - boxes_[within].largest_radius;
    if (gap >= least) return;
    if (const int child = tree_[within].child) {
      const bool is_second_nearer = tree_[child + 1].bounds.distance({point, point}) <
                                    tree_[child].bounds.distance({point, point});
      find_clearance(index, child + is_second_nearer, point, least);
      if (least > 0) find_clearance(index, child + !is_second_nearer, point, least);
    } else {
      least = std::max(gap, 0.0);
    }
  }

  /// Whether skeletons may leave out the waves that go out of the cluster. Images would feel those,
  /// and a wide border passes through a skeleton only if they are in it.
  bool opens_curves() const { return shifts_.size() == 1 && border_.size < least_passed_border; }

  /// A row for each of the box's unknowns, whose span stands for all couplings to the outside.
  RealMatrix outside_couplings(int index, int level_unknowns, int threads) const {
    const Box& box = boxes_[index];
    const Rectangle& bounds = tree_[index].bounds;
    const int size = length(box.unknowns);
    const double decay = -curve_digits * std::log(options_.threshold);
    const double perimeter = 2 * (bounds.sides().x + bounds.sides().y);
    const double points = std::max(curve_points_per_unknown * size, 4 * decay) - 2 * decay;
    const double distance = std::max(decay * perimeter / (pi * points), 2 * box.largest_radius);
    const ProxyCurve proxy{bounds, distance, equations_.setting().wavenumber, decay};

    const double curve_size = (perimeter + 2 * pi * distance) / proxy.spacing(distance);
    const bool few_are_left = level_unknowns - size <= curve_size && shifts_.size() == 1;
    Outside outside{.nearby = {}, .curve = {}, .distance = distance};
    double others = 0;
    for (const Point shift : shifts_) {
      auto& found = outside.nearby.emplace_back(Outside::Near{{}, shift}).unknowns;
      find_near(index, {bounds.low - shift, bounds.high - shift}, 0,
                few_are_left ? INFINITY : distance, found);
      others += length(found);
    }
    const auto clearance = [&](Point point) {
      double least = INFINITY;
      for (const Point shift : shifts_) find_clearance(index, 0, point - shift, least);
      return least;
    };
    if (!few_are_left) outside.curve = proxy.points(clearance);
    if (opens_curves())
      proxy.open(outside.curve, tree_[0].bounds, equations_.setting().least_wavenumber);
    others += equations_.setting().wave_types * length(outside.curve);
    require_memory(16.0 * size * others + 64.0 * square(size), "a box of the hierarchical solver",
                   {to_loosen("tolerance"), to_lower("order")});
    return equations_.couplings(box.unknowns, outside, {options_.threshold, threads});
  }

  Interpolation compress(int index, const RealMatrix& couplings, int threads) const {
    Eigen::ArrayXd importances(couplings.rows());
    for (int i = 0; i < importances.size(); ++i)
      importances[i] = equations_.importance(boxes_[index].unknowns[i]);
    Interpolation interpolation = interpolate_rows(couplings, threshold_at(index), threads,
                                                   options_.allows_for_phase ? weak_couplings : 0);
    interpolation.divide_rows(importances);
    return interpolation;
  }

  // Regular waves are as smooth as the field from outside, so the redundant unknowns hardly feel
  // them. A wide border of such waves then passes through the box as it is, which saves most of
  // its cost. The form's error from that is about 2|x| times the residual.
  bool sees_skeleton_alone(int index, const Eliminator::Matrix& matrix,
                           const Interpolation& interpolation, Eliminator& eliminator,
                           int threads) const {
    if (border_.size < least_passed_border) return false;
    const double boxes = 1 << tree_[index].level;
    const double squares = matrix.middleRows(matrix.cols(), border_.size).squaredNorm();
    const double size = std::min(std::sqrt(boxes * squares / border_.size), 1.0);  // about √|T|
    return eliminator.border_residual(matrix, interpolation, border_.size, threads) <=
           passed_border_share * options_.threshold * size;
  }

  void reduce(int index, int level_unknowns, Eliminator& eliminator, ComplexMatrix& form,
              int threads) {
    Box& box = boxes_[index];
    if (box.unknowns.empty()) return;
    Effort entries, compression, elimination;
    Stopwatch watch;
    RealMatrix couplings = outside_couplings(index, level_unknowns, threads);
    watch.add_lap(entries, 0);
    Interpolation interpolation = compress(index, couplings, threads);
    const double n = length(box.unknowns), s = length(interpolation.skeleton), r = n - s;
    watch.add_lap(compression,
                  n * n * double(couplings.cols()) + (n * n * n - r * r * r) / 3 + r * s * s);
    couplings = {};
    const auto matrix = matrix_of(index, eliminator, threads);
    watch.add_lap(entries, 0);
    const int carried =
        sees_skeleton_alone(index, matrix, interpolation, eliminator, threads) ? probes : sides_;
    box.reduced =
        eliminator.eliminate(matrix, interpolation, form.bottomRightCorner(carried, carried),
                             threshold_at(index), threads);
    for (const int kept : interpolation.skeleton) box.skeleton.push_back(box.unknowns[kept]);
    if (options_.keeps_factors) {
      box.factors = BoxFactors(interpolation, eliminator.system(), threshold_at(index),
                               [&](std::size_t bytes) {
                                 const std::lock_guard lock(mutex_);
                                 return storage_.take(bytes);
                               });
    }
    if (n > large_box) eliminator = Eliminator();  // the next box's compression needs the memory
    const double rest = s + carried;
    watch.add_lap(elimination, 4 * r * (s * (n + sides_ + r) + r * r / 3 + r * rest + rest * rest));

    const std::lock_guard lock(mutex_);
    result_.profiling.largest_box = std::max(result_.profiling.largest_box, int(n));
    result_.profiling.entries += entries, result_.profiling.compression += compression,
        result_.profiling.elimination += elimination;
  }

  // Runs of boxes share a sum for the form. Their number depends on the problem alone.
  void reduce_level(int level, ComplexMatrix& form) {
    const int count = 1 << level, first = count - 1;
    int unknowns = 0;
    for (int box = first; box < first + count; ++box) {
      join_children(box);
      unknowns += length(boxes_[box].unknowns);
    }
    const int runs = std::min(count, int(std::clamp(4e6 / square(sides_), 4.0, 128.0)));
    std::vector<ComplexMatrix> forms(runs, ComplexMatrix::Zero(sides_, sides_));
    const int workers =
        std::min(runs, boxes_at_once(count, double(unknowns) / count, options_.threads));
    eliminators_.resize(workers);
    std::atomic<int> next = 0;
    parallel_for(workers, workers, [&](int worker) {
      for (int run; (run = next++) < runs;) {
        for (int i = run * count / runs; i < (run + 1) * count / runs; ++i) {
          reduce(first + i, unknowns, eliminators_[worker], forms[run], options_.threads / workers);
        }
      }
    });
    for (const ComplexMatrix& share : forms) form -= share;
  }

  void solve_root(ComplexMatrix& form) {
    eliminators_.resize(1);
    join_children(0);
    const int size = length(boxes_[0].unknowns);
    Stopwatch watch;
    const auto matrix = matrix_of(0, eliminators_[0], options_.threads);
    watch.add_lap(result_.profiling.entries, 0);
    SymmetricSystem<double> system;
    system.resize(size, sides_, true);
    system.factor([&] { system.set_columns(matrix); }, options_.threads);
    form += system.border_form();
    watch.add_lap(result_.profiling.elimination,
                  4 * size * (square(size) / 3 + sides_ * (size + sides_)));
    result_.profiling.largest_box = std::max(result_.profiling.largest_box, size);

    const int sides = border_.size;
    result_.form = form.topLeftCorner(sides, sides).triangularView<Eigen::Lower>();
    result_.form += form.topLeftCorner(sides, sides)
                        .triangularView<Eigen::StrictlyLower>()
                        .transpose()
                        .toDenseMatrix();
    for (int side = 0; side < sides; ++side)
      result_.energies.push_back(form.col(side).tail(probes).squaredNorm() / probes);
    if (options_.keeps_factors) keep_factors(std::move(system));
  }

  void keep_factors(SymmetricSystem<double> root) {
    HierarchicalFactors& factors =
        result_.factors.emplace(HierarchicalFactors{{}, std::move(storage_), {}, std::move(root)});
    for (int index = 0; index < length(boxes_); ++index) {
      factors.boxes.push_back(std::move(boxes_[index].factors));
      const auto members = tree_.members(index);
      if (!tree_[index].child) factors.leaves.emplace_back(members.begin(), members.end());
    }
  }

  const Equations& equations_;
  const Configuration& configuration_;
  const Border& border_;
  HierarchicalOptions options_;
  int sides_, depth_;
  BoxTree tree_;
  std::vector<Box> boxes_;
  std::vector<Eliminator> eliminators_;
  Arena storage_;
  std::vector<Point> shifts_ = equations_.near_shifts();
  std::mutex mutex_;
  HierarchicalSolution result_;
};

}  // namespace

HierarchicalSolution solve_hierarchically(const Equations& equations, const Border& border,
                                          const HierarchicalOptions& options) {
  return Skeletoniser(equations, border, options).solve();
}

}  // namespace meanwave
