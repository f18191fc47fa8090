#include "meanwave/packing/disc_box.hpp"

#include <array>
#include <span>

#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

constexpr int none = -1;
/// So few are quicker to test all at once than to look up in cells.
constexpr int few_discs = 48;
/// Overlapping discs are pushed this much further than contact, so that they settle quickly.
constexpr double largest_overshoot = 1.02;
/// Random discs jam at this fraction, so the overshoot must not ask for more.
constexpr double jamming = 0.84;
/// Each of two discs moves a little under half their overlap, so that crowds do not oscillate.
constexpr double push = 0.45;
constexpr int most_growing_sweeps = 5000;

}  // namespace

DiscBox::DiscBox(Point sides, double largest_radius, double expected_count)
    : x_{sides.x / 2}, y_{sides.y / 2} {
  const double narrowest = 2 * largest_overshoot * largest_radius;
  // More than 16 cells a disc would cost more to clear than they save.
  x_.cells =
      int(std::min(sides.x / narrowest, 4 * std::sqrt(expected_count * (sides.x / sides.y))));
  y_.cells =
      int(std::min(sides.y / narrowest, 4 * std::sqrt(expected_count * (sides.y / sides.x))));
  for (Axis* axis : {&x_, &y_}) {
    if (axis->cells < 3 || expected_count < few_discs) axis->cells = 1;
    axis->cells_per_length = axis->cells / (2 * axis->half);
  }
}

void DiscBox::clear() {
  discs_.clear();
  next_.clear();
  first_.assign(std::size_t(x_.cells) * y_.cells, none);
}

/// Calls visit(index, offset from that disc's nearest image) until it returns true.
template <class Visit>
bool DiscBox::any_neighbour(Point centre, Visit visit) const {
  const auto around = [](const Axis& axis, double at) {
    const int cell = axis.cell(at);
    return std::array{cell, cell == 0 ? axis.cells - 1 : cell - 1,
                      cell == axis.cells - 1 ? 0 : cell + 1};
  };
  const auto columns = around(x_, centre.x), rows = around(y_, centre.y);
  for (int row = 0; row < std::min(y_.cells, 3); ++row) {
    for (int column = 0; column < std::min(x_.cells, 3); ++column) {
      for (int i = first_[rows[row] * x_.cells + columns[column]]; i != none; i = next_[i]) {
        if (visit(i, wrapped(centre - discs_[i].centre))) return true;
      }
    }
  }
  return false;
}

bool DiscBox::overlaps(Point centre, double radius, int except) const {
  if (length(first_) == 1) {
    int hits = 0;
    for (int i = 0; i < length(discs_); ++i) {
      const Point offset = centre - discs_[i].centre;
      hits += (square(x_.apart(offset.x)) + square(y_.apart(offset.y)) <
               square(radius + discs_[i].radius)) &
              (i != except);
    }
    return hits > 0;
  }
  return any_neighbour(centre, [&](int i, Point offset) {
    return offset.squared_length() < square(radius + discs_[i].radius) && i != except;
  });
}

bool DiscBox::touches_any(Point centre, double radius) const {
  int hits = 0;
  for (const Disc& disc : discs_)
    hits += (centre - disc.centre).squared_length() < square(radius + disc.radius);
  return hits > 0;
}

void DiscBox::link(int disc) {
  int& first = first_[cell_of(discs_[disc].centre)];
  next_[disc] = first;
  first = disc;
}

void DiscBox::move(int disc, Point to) {
  int* slot = &first_[cell_of(discs_[disc].centre)];
  while (*slot != disc) slot = &next_[*slot];
  *slot = next_[disc];
  discs_[disc].centre = to;
  link(disc);
}

bool DiscBox::add(int kind, double radius, double confinement, Long& attempts, Random& random) {
  const Point range{std::min(x_.half, confinement), std::min(y_.half, confinement)};
  const bool is_simple = length(first_) == 1 && std::isfinite(confinement);
  while (--attempts >= 0) {
    if (attempts % 65536 == 0) check_interrupt();
    const Point centre{range.x * random.symmetric(), range.y * random.symmetric()};
    if (centre.squared_length() > square(confinement)) continue;
    if (is_simple ? touches_any(centre, radius) : overlaps(centre, radius, none)) continue;
    discs_.push_back({centre, radius, kind});
    next_.push_back(none);
    link(length(discs_) - 1);
    return true;
  }
  return false;
}

bool DiscBox::grow(double factor, double covered) {
  for (Disc& disc : discs_) disc.radius *= factor;
  const double overshoot = std::min(largest_overshoot, std::pow(jamming / covered, 0.25));
  for (int sweep = 0; sweep < most_growing_sweeps; ++sweep) {
    check_interrupt();
    int free = 0;
    while (free < length(discs_) && !overlaps(discs_[free].centre, discs_[free].radius, free))
      ++free;
    if (free == length(discs_)) return true;
    for (int i = 0; i < length(discs_); ++i) {
      const Disc disc = discs_[i];
      Point to = disc.centre;
      any_neighbour(disc.centre, [&](int j, Point offset) {
        const double distance = offset.length();
        const double depth = overshoot * (disc.radius + discs_[j].radius) - distance;
        if (j != i && depth > 0) {
          to.x += push * depth * offset.x / distance;
          to.y += push * depth * offset.y / distance;
        }
        return false;
      });
      move(i, wrapped(to));
    }
  }
  return false;
}

void DiscBox::shake(int sweeps, double gap, Random& random) {
  const double typical = discs_.empty() ? 0 : discs_[discs_.size() / 2].radius;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    check_interrupt();
    for (int i = 0; i < length(discs_); ++i) {
      // A large disc among small ones has less room and further to go, so it is tried more often.
      const double size = std::max(discs_[i].radius / typical, 1.0);
      const double step = std::min({2 * typical * gap / size, x_.half, y_.half});
      for (int tries = int(std::min(size * size * size, 200.0)); tries > 0; --tries) {
        const Point from = discs_[i].centre;
        const Point to =
            wrapped({from.x + step * random.symmetric(), from.y + step * random.symmetric()});
        if (!overlaps(to, discs_[i].radius, i)) move(i, to);
      }
    }
  }
}

// `free_path` searches two cells ahead, so the box needs 7 cells across for those discs to be
// nearest images. benchmarks/event_chains.py checks sizes up to this ratio.
bool DiscBox::suits_chains(double smallest_radius, double largest_radius) const {
  constexpr double widest_ratio = 1.5;
  return std::min(x_.cells, y_.cells) >= 7 && largest_radius <= widest_ratio * smallest_radius;
}

std::pair<double, int> DiscBox::free_path(int disc, bool is_along_x) const {
  const Disc& own = discs_[disc];
  const int column = x_.cell(own.centre.x), row = y_.cell(own.centre.y);
  const auto wrap = [](int cell, int cells) {
    return cell < 0 ? cell + cells : cell >= cells ? cell - cells : cell;
  };
  // Few cells hold two discs and many hold none, so the first of each is listed without a branch.
  int firsts[9], count = 0;
  for (int ahead = 0; ahead <= 2; ++ahead) {
    for (int aside = -1; aside <= 1; ++aside) {
      firsts[count] = first_[wrap(row + (is_along_x ? aside : ahead), y_.cells) * x_.cells +
                             wrap(column + (is_along_x ? ahead : aside), x_.cells)];
      count += firsts[count] != none;
    }
  }
  double path = 1 / (is_along_x ? x_ : y_).cells_per_length;
  int met = none;
  for (const int first : std::span(firsts, count)) {
    for (int i = first; i != none; i = next_[i]) {
      const Point offset = wrapped(discs_[i].centre - own.centre);
      const double along = is_along_x ? offset.x : offset.y;
      const double room =
          square(own.radius + discs_[i].radius) - square(is_along_x ? offset.y : offset.x);
      const double gap = std::max(along - std::sqrt(std::abs(room)), 0.0);
      const int is_nearer = (along > 0) & (room > 0) & (gap < path);
      const double paths[] = {path, gap};
      path = paths[is_nearer], met += is_nearer * (i - met);
    }
  }
  return {path, met};
}

void DiscBox::run_chains(Long chains, double reach, Random& random) {
  for (Long chain = 0; chain < chains && !discs_.empty(); ++chain) {
    if (chain % 64 == 0) check_interrupt();
    const bool is_along_x = random.uniform() < 0.5;
    int disc = int(random.uniform() * length(discs_));
    // A ring of touching discs around the box would pass the move on for ever.
    double left = reach;
    for (int stuck = 0; left > 0 && stuck <= length(discs_);) {
      const auto [path, met] = free_path(disc, is_along_x);
      const double step = std::min(path, left);
      move(disc, wrapped(discs_[disc].centre + (is_along_x ? Point{step, 0} : Point{0, step})));
      left -= step, stuck = step > 1e-12 * reach ? 0 : stuck + 1;
      if (met != none) disc = met;
    }
  }
}

}  // namespace meanwave
