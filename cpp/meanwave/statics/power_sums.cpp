#include "meanwave/statics/power_sums.hpp"

#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

/// Far points lie beyond this many diagonals. The Taylor series then falls by 0.4 a term or faster,
/// and so many terms beyond twice the highest power take it to rounding.
constexpr double near_diagonals = 1.25;
constexpr int spare_taylor_terms = 60;
/// The window falls as erfc(r/s)/2, with s so many times the longer lattice vector. Its edge is so
/// many s wide on either side. Both errors are then below 1e-16.
constexpr double window_periods = 2, window_edges = 6;

}  // namespace

PowerSums::PowerSums(const CellLattice& lattice, int top)
    : lattice_(lattice), far_(2 * top + spare_taylor_terms) {
  const double inner = near_diagonals * lattice.diagonal();
  const double width = window_periods * lattice.second().length();
  const double middle = inner + window_edges * width;
  const std::vector<Point> points = lattice.points_within(middle + window_edges * width);
  near_.clear();
  reach_ = INFINITY;
  for (const Point point : points) {
    if (const double distance = point.length(); distance > inner) {
      reach_ = std::min(reach_, distance);
    } else {
      near_.push_back(point);
    }
  }
  for (int i = 0; i < length(points); ++i) {
    if (i % 4096 == 0) check_interrupt();
    const double distance = points[i].length();
    // The opposite point gives the same.
    if (distance <= inner || std::pair(points[i].x, points[i].y) < std::pair(0.0, 0.0)) continue;
    const Complex ratio = reach_ / Complex{points[i].x, points[i].y}, squared = ratio * ratio;
    const Complex turn = ratio / std::conj(ratio);
    Complex power = std::erfc((distance - middle) / width) * squared;
    for (int j = 2; j + 1 < length(far_) && std::norm(power) > 1e-40; j += 2, power *= squared)
      far_[j] += power, far_[j + 1] += power * turn;
  }
  for (int j = 0; j <= length(far_); ++j) reciprocals_.push_back(j > 0 ? 1.0 / j : 0);
}

void PowerSums::evaluate(Point offset, double unit, int top, double negligible,
                         Powers& powers) const {
  powers.plain.assign(top + 1, 0), powers.conjugated.assign(top + 1, 0);
  if (lattice_) offset = lattice_->wrapped(offset);
  for (const Point image : near_) {
    const Point apart = (1 / unit) * (offset - image);
    if (apart.squared_length() < 0.25) continue;  // the particle itself
    const Complex conjugate{apart.x, -apart.y}, ratio = conjugate * (1 / apart.squared_length());
    Complex power = ratio * ratio;
    for (int l = 2; l <= top; ++l, power *= ratio) {
      const Complex conjugated = conjugate * power;
      powers.plain[l] += power, powers.conjugated[l] += conjugated;
      if (std::norm(conjugated) < square(negligible)) break;
    }
  }
  if (lattice_) add_far(offset, unit, top, negligible, powers);
}

// (d − L)⁻ˡ = (−1)ˡ Σ C(l + k − 1, k) dᵏ L⁻ˡ⁻ᵏ
void PowerSums::add_far(Point offset, double unit, int top, double negligible,
                        Powers& powers) const {
  const Complex step = Complex{offset.x, offset.y} / reach_;
  const double scale = unit / reach_, nearest = scale / (1 - std::abs(step));
  double first = scale, bound = nearest / scale;
  for (int l = 2; l <= top; ++l) {
    first *= scale, bound *= nearest;
    if (bound < negligible) break;
    Complex sums[2] = {}, term = alternating(l) * first;
    for (int j = l; j < length(far_); ++j) {
      sums[j % 2] += term * far_[j];
      const Complex next = term * step * (j * reciprocals_[j - l + 1]);
      if (std::norm(next) <= std::min(square(negligible * scale), std::norm(term))) break;
      term = next;
    }
    powers.plain[l] += sums[0];
    powers.conjugated[l] += (std::conj(step) * sums[0] - sums[1]) * (1 / scale);
  }
}

}  // namespace meanwave
