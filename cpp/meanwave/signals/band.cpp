#include "meanwave/signals/band.hpp"

#include <algorithm>
#include <numeric>

namespace meanwave {
namespace {

constexpr double most_envelope_steps = 1e7;

}  // namespace

Band::Band(std::span<const Pulse> pulses, double tolerance)
    : step_(INFINITY), peak_(pulses[0].peak()) {
  std::vector<RealVector> spectra;
  const auto step_of = [&](int i) { return pi / pulses[i].step / (length(spectra[i]) - 1); };
  double top = 0;
  for (int i = 0; i < length(pulses); ++i) {
    RealVector& sizes = spectra.emplace_back(pulses[i].spectrum_sizes());
    if (const auto onset = pulses[i].noise_onset())
      std::fill(sizes.begin() + std::min(int(*onset / step_of(i)), length(sizes)), sizes.end(), 0);
    step_ = std::min(step_, step_of(i)), top = std::max(top, pi / pulses[i].step);
  }
  if (length(pulses) > 1) step_ = std::max(step_, top / most_envelope_steps);
  sizes_.resize(std::llround(top / step_) + 1), areas_.resize(sizes_.size());
  for (int i = 0; i < length(pulses); ++i) {
    const double ratio = step_ / step_of(i), factor = peak_ / pulses[i].peak();
    for (int at = 0; at < length(sizes_) && std::llround(at * ratio) < length(spectra[i]); ++at)
      sizes_[at] = std::max(sizes_[at], factor * spectra[i][std::llround(at * ratio)]);
  }
  std::partial_sum(sizes_.begin(), sizes_.end(), areas_.begin());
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
