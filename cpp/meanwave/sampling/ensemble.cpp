#include "meanwave/sampling/ensemble.hpp"

#include <numeric>

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/equations/contact_pair.hpp"
#include "meanwave/equations/orders.hpp"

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

Scene Ensemble::scene(const Fidelity& fidelity, double span) const {
  Scene scene(host, particles, fidelity.order, distances(span), fidelity.single_precision);
  if (fidelity.has_contacts) {
    const Distances of_pairs{.largest = 4 * std::ranges::max(scene.radii), .count = 0};
    const Scene fine(host, particles, finest_contact_order(fidelity.order, 0), of_pairs);
    scene.contacts = std::make_shared<ContactTable>(fine, fidelity.order);
  }
  return scene;
}

SystemSize Ensemble::system_size(const Fidelity& fidelity, int modes,
                                 const Configuration* example) const {
  SystemSize size{.count = filling().mean_count(),
                  .modes = inner_modes(fidelity.order, modes),
                  .kr = host.largest_wavenumber() * filling().radius,
                  .is_round = are_round(particles),
                  .has_wall = surround.has_value(),
                  .wave_types = host.wave_types()};
  if (fidelity.drops_orders() && example && example->size() > 0) {
    const Scene scene(host, particles, fidelity.order, {.largest = filling().radius, .count = 0});
    const auto orders =
        particle_orders(scene, *example, {fidelity.order, fidelity.tolerance, size.modes});
    size.mean_order = std::accumulate(orders.begin(), orders.end(), 0.0) / length(orders);
  }
  return size;
}

Fidelity Ensemble::exact_fidelity(int order, int modes) const {
  return system_size({order}, modes).faster(order, cluster_tolerance);
}

void Ensemble::require_room(const Fidelity& fidelity, int modes) const {
  system_size(fidelity, modes).require_room(fidelity, /*with_solutions=*/modes == no_modes);
}

Request averaged_request(const Fidelity& fidelity, int modes) {
  return {.modes = modes,
          .order_tolerance = fidelity.tolerance,
          .verifies = fidelity.tolerance <= cluster_tolerance};
}

}  // namespace meanwave
