#include "meanwave/signals/band.hpp"

#include <algorithm>
#include <numeric>

namespace meanwave {
namespace {

/// Each end of the band leaves out this share of the tolerance.
constexpr double band_share = 0.1;

}  // namespace

Band::Band(const Pulse& pulse, double tolerance)
    : sizes_(pulse.spectrum_sizes()),
      areas_(sizes_.size()),
      step_(pi / pulse.step / (length(sizes_) - 1)) {
  if (const auto onset = pulse.noise_onset())
    std::fill(sizes_.begin() + std::min(int(*onset / step_), length(sizes_)), sizes_.end(), 0);
  std::partial_sum(sizes_.begin(), sizes_.end(), areas_.begin());
  for (const double value : pulse.values) peak_ = std::max(peak_, std::abs(value));
  const double cut = band_share * tolerance;
  high_ = quantile(1 - cut);
  low_ = quantile(cut) < high_ / 50 ? 0 : quantile(cut);
}

double Band::peak_share(double low, double high) const {
  return step_ * (interpolated(areas_, high) - interpolated(areas_, low)) / (pi * peak_);
}

double Band::quantile(double share) const {
  const double area = share * areas_.back();
  const int above = int(std::ranges::lower_bound(areas_, area) - areas_.begin());
  return above == 0 ? 0 : step_ * (above - (areas_[above] - area) / sizes_[above]);
}

double Band::interpolated(const RealVector& table, double omega) const {
  const int cell = std::min(int(omega / step_), length(table) - 2);
  return std::lerp(table[cell], table[cell + 1], omega / step_ - cell);
}

}  // namespace meanwave
