#include "meanwave/fields/far_field.hpp"

#include <optional>
#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

constexpr int particles_per_leaf = 8, points_per_leaf = 400, excited_per_leaf = 32;
/// In |k|·radius: the series in `evaluate_regular` suits the first, and beyond the second a
/// translation costs more than those of the box's parts.
constexpr double largest_leaf = 8, largest_expansion = 200;
/// One particle at one point costs as much as this many terms of a translation.
constexpr double terms_per_point_pair = 5;
/// And one particle at another as much as this many.
constexpr double terms_per_excited_pair = 60;

/// Real parts, then imaginary parts. Empty if products of such numbers could leave a double's
/// range.
RealVector plain_parts(const Harmonics& values, int direction) {
  const int size = 2 * values.top() + 1;
  RealVector parts(2 * size);
  for (int i = 0; i < size; ++i) {
    const Wide& value = values[direction * (i - values.top())];
    if (value.exponent() > 600) return {};
    const Complex plain = value.value();
    parts[i] = plain.real(), parts[size + i] = plain.imag();
  }
  return parts;
}

/// As add_translated, with the Toeplitz product on the vectorised kernel.
void translate(Translation form, Complex k, Point shift, const Harmonics& source,
               Harmonics& target) {
  const int top = source.top() + target.top(), columns = 2 * source.top() + 1,
            rows = 2 * target.top() + 1;
  const RealVector x = plain_parts(source, 1),
                   waves = plain_parts(shift_waves(form, k, shift, top), -1);
  if (x.empty() || waves.empty()) return add_translated(form, k, shift, source, target);
  RealVector sums(4 * rows);  // minus Re·Re, Re·Im, Im·Re, Im·Im
  for (int part = 0; part < 4; ++part) {
    simd::kernels().subtract_columns(rows, columns, &waves[part / 2 * (2 * top + 1) + columns - 1],
                                     -1, &x[part % 2 * columns], 1, &sums[part * rows]);
  }
  for (int i = 0; i < rows; ++i) {
    target[i - target.top()] +=
        Complex{sums[3 * rows + i] - sums[i], -sums[rows + i] - sums[2 * rows + i]};
  }
}

// With Jₙ(x) = Fₙ (x/2)ⁿ/n!, the Fₙ are of size one however long the wave, and
// Fₙ₋₁ = Fₙ − Fₙ₊₁ x²/4n(n + 1) is stable downwards. The sum over n is Horner's.
template <class Number>
void evaluate_regular(const Harmonics& local, Number k, Point centre, double radius, Patch& patch) {
  const int top = local.top();
  ComplexVector up, down;
  RealVector steps;
  Wide scale = 1.0;
  for (int n = 0; n <= top; ++n) {
    up.push_back((local[n] * scale).value());
    down.push_back(n == 0 ? 0 : alternating(n) * (local[-n] * scale).value());
    steps.push_back(n == 0 ? 0 : 1 / (n * (n + 1.0)));
    scale *= Complex(k * radius) / (2.0 * (n + 1));
  }
  for (int p = 0; p < length(patch.points); ++p) {
    const Point offset = patch.points[p] - centre;
    const Complex z = radius > 0 ? Complex{offset.x, offset.y} / radius : 0;
    const Number quarter = k * k * (offset.squared_length() / 4);
    Number current = 1, above = 1, term = 1;
    for (int j = 1; std::norm(term) > 1e-32; ++j) {
      term *= quarter * (-1.0 / (j * (top + j)));
      current += term;
      above += term * ((top + 1.0) / (top + j + 1));
    }
    Complex forwards = 0, backwards = 0;
    for (int n = top; n >= 0; --n) {
      forwards = forwards * z + up[n] * current;
      backwards = backwards * std::conj(z) + down[n] * current;
      above = std::exchange(current, current - quarter * steps[n] * above);
    }
    patch.values[p] = forwards + backwards;
  }
}

/// Where the field is wanted: at points, or on discs about them.
struct Targets {
  std::span<const Point> points;
  RealVector radii = {};  ///< of each, or empty
  int per_leaf = points_per_leaf;
  double terms_per_pair = terms_per_point_pair;
};

/// A box of targets, with the regular expansion of all but the particles that are near.
struct TargetLeaf {
  std::span<const int> members;
  Point centre;
  double radius;
  const std::optional<Harmonics>& expansion;
  std::vector<int> nearby;
};
using LeafVisit = std::function<void(TargetLeaf)>;

class FarField {
 public:
  /// The boxes and the orders suit the wavenumber `largest_k`.
  FarField(Complex k, double largest_k, const Configuration& configuration, Targets wanted,
           double tolerance)
      : k_(k),
        largest_k_(largest_k),
        configuration_(configuration),
        wanted_(std::move(wanted)),
        digits_(-std::log10(tolerance)),
        sources_(configuration.positions,
                 [](const BoxTree::Box& box) { return box.count > particles_per_leaf; }),
        targets_(wanted_.points,
                 [&](const BoxTree::Box& box) {
                   return box.count > wanted_.per_leaf ||
                          (wanted_.radii.empty() && largest_k * radius_of(box) > largest_leaf);
                 }),
        multipoles_(sources_.boxes().size()),
        locals_(targets_.boxes().size()) {}

  void gather(const RealVector& radii, const std::vector<Harmonics>& outgoing, int threads) {
    for (int end = length(multipoles_), first; end > 0; end = first) {
      for (first = end; first > 0 && sources_[first - 1].level == sources_[end - 1].level;) --first;
      parallel_for(end - first, threads, [&](int i) { gather_box(first + i, radii, outgoing); });
    }
  }

  void spread(int threads, const LeafVisit& finish) {
    locals_[0].pending = {0};
    for (int first = 0, end; first < length(locals_); first = end) {
      for (end = first; end < length(locals_) && targets_[end].level == targets_[first].level;)
        ++end;
      parallel_for(end - first, threads, [&](int i) { spread_box(first + i, finish); });
    }
  }

 private:
  struct Multipole {
    double radius = 0;  ///< holds the particles whole
    std::optional<Harmonics> expansion;
  };
  struct Local {
    std::vector<int> pending;  ///< boxes of particles that are not yet in the expansion
    std::optional<Harmonics> expansion;
  };

  static double radius_of(const BoxTree::Box& box) { return box.bounds.sides().length() / 2; }

  /// It holds a box's targets whole.
  double target_radius(int index) const {
    if (wanted_.radii.empty()) return radius_of(targets_[index]);
    double radius = 0;
    for (const int p : targets_.members(index))
      radius = std::max(radius, (wanted_.points[p] - targets_[index].bounds.centre()).length() +
                                    wanted_.radii[p]);
    return radius;
  }

  /// Enough for 2⁻ⁿ, and for the decay of Jₙ beyond its turning point.
  int order_for(double radius) const {
    const double size = largest_k_ * radius;
    if (size == 0) return 0;
    return int(std::max(digits_ * std::log2(10.0),
                        size + 1.8 * std::cbrt(square(digits_) * size))) +
           2;
  }

  void gather_box(int index, const RealVector& radii, const std::vector<Harmonics>& outgoing) {
    auto& [radius, expansion] = multipoles_[index];
    const Point centre = sources_[index].bounds.centre();
    for (const int j : sources_.members(index)) {
      radius = std::max(
          radius, (configuration_.positions[j] - centre).length() + radii[configuration_.kinds[j]]);
    }
    if (largest_k_ * radius > largest_expansion) return;
    expansion.emplace(order_for(radius));
    const int child = sources_[index].child;
    if (child && multipoles_[child].expansion && multipoles_[child + 1].expansion) {
      for (const int part : {child, child + 1}) {
        translate(Translation::outgoing_to_outgoing, k_, centre - sources_[part].bounds.centre(),
                  *multipoles_[part].expansion, *expansion);
      }
      return;
    }
    for (const int j : sources_.members(index)) {
      translate(Translation::outgoing_to_outgoing, k_, centre - configuration_.positions[j],
                outgoing[j], *expansion);
    }
  }

  void spread_box(int index, const LeafVisit& finish) {
    const BoxTree::Box& box = targets_[index];
    const Point centre = box.bounds.centre();
    const double radius = target_radius(index);
    const int top = order_for(radius);
    auto [pending, expansion] = std::move(locals_[index]);
    std::vector<int> nearby;
    while (!pending.empty()) {
      const int source = pending.back();
      pending.pop_back();
      const Multipole& from = multipoles_[source];
      const Point shift = centre - sources_[source].bounds.centre();
      const bool is_far = from.expansion && largest_k_ * radius <= largest_expansion &&
                          shift.length() >= radius + from.radius + std::max(radius, from.radius);
      const double terms = is_far ? (2.0 * top + 30) * (2 * from.expansion->top() + 1) : INFINITY;
      if (terms < wanted_.terms_per_pair * box.count * sources_[source].count) {
        if (!expansion) expansion.emplace(top);
        translate(Translation::outgoing_to_regular, k_, shift, *from.expansion, *expansion);
      } else if (!is_far && sources_[source].child && (from.radius > radius || !box.child)) {
        pending.insert(pending.end(), {sources_[source].child, sources_[source].child + 1});
      } else {
        nearby.push_back(source);
      }
    }
    if (!box.child) {
      TargetLeaf leaf{targets_.members(index), centre, radius, expansion, {}};
      for (const int source : nearby)
        std::ranges::copy(sources_.members(source), std::back_inserter(leaf.nearby));
      return finish(std::move(leaf));
    }
    for (const int child : {box.child, box.child + 1}) {
      locals_[child].pending = nearby;
      if (!expansion) continue;
      translate(Translation::regular_to_regular, k_, targets_[child].bounds.centre() - centre,
                *expansion, locals_[child].expansion.emplace(order_for(target_radius(child))));
    }
  }

  Complex k_;
  double largest_k_;
  const Configuration& configuration_;
  Targets wanted_;
  double digits_;
  BoxTree sources_, targets_;
  std::vector<Multipole> multipoles_;
  std::vector<Local> locals_;
};

}  // namespace

void sum_far_fields(Complex k, const Configuration& configuration, const RealVector& radii,
                    const std::vector<Harmonics>& outgoing, std::span<const Point> points,
                    double tolerance, int threads, const std::function<void(Patch&)>& finish) {
  FarField field(k, std::abs(k), configuration, {points}, tolerance);
  field.gather(radii, outgoing, threads);
  field.spread(threads, [&](TargetLeaf leaf) {
    Patch patch{leaf.members, {}, ComplexVector(leaf.members.size()), std::move(leaf.nearby)};
    for (const int p : patch.indices) patch.points.push_back(points[p]);
    if (leaf.expansion && k.imag() == 0) {
      evaluate_regular(*leaf.expansion, k.real(), leaf.centre, leaf.radius, patch);
    } else if (leaf.expansion) {
      evaluate_regular(*leaf.expansion, k, leaf.centre, leaf.radius, patch);
    }
    finish(patch);
  });
}

void sum_far_waves(const Medium& host, Wave wave, const Configuration& configuration,
                   const RealVector& radii, const std::vector<Harmonics>& outgoing,
                   double tolerance, int threads,
                   const std::function<void(const ExcitedGroup&)>& finish) {
  Targets discs{configuration.positions, {}, excited_per_leaf, terms_per_excited_pair};
  for (const int kind : configuration.kinds) discs.radii.push_back(radii[kind]);
  const Complex k = host.wavenumber_of(wave);
  FarField field(k, host.largest_wavenumber(), configuration, std::move(discs), tolerance);
  field.gather(radii, outgoing, threads);
  field.spread(threads, [&](TargetLeaf leaf) {
    ExcitedGroup group{leaf.members, {}, std::move(leaf.nearby)};
    for (const int j : leaf.members) {
      Harmonics& own = group.regular.emplace_back(outgoing[j].top() + 1);
      if (leaf.expansion)
        translate(Translation::regular_to_regular, k, configuration.positions[j] - leaf.centre,
                  *leaf.expansion, own);
    }
    finish(group);
  });
}

}  // namespace meanwave
