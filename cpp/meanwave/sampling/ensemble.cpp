#include "meanwave/sampling/ensemble.hpp"

namespace meanwave {

// The order n of a particle at the wall holds modes up to about n R/a. They are followed well
// beyond that while it is cheap. So few particles stand that near the wall of a wide cylinder that
// fewer do.
int Ensemble::inner_modes(int order, int modes) const {
  if (!surround) return modes;
  constexpr double ample_share = 1.5, cheap_modes = 150, scant_share = 0.6, most_radii = 40;
  const double reach =
      (order + 1) * std::min(filling().radius / std::ranges::max(filling().radii), most_radii);
  const double images = std::max(std::min(ample_share * reach, cheap_modes), scant_share * reach);
  return std::max(modes,
                  significant_orders(std::abs(host.wavenumber) * filling().radius) + int(images));
}

}  // namespace meanwave
