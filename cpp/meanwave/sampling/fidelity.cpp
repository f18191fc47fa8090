#include "meanwave/sampling/fidelity.hpp"

#include <numeric>

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/cluster/orders.hpp"

namespace meanwave {

Fidelity exact_fidelity(const Ensemble& ensemble, int order, int modes) {
  const bool is_large =
      system_size(ensemble, {order}, modes).is_hierarchical(Solver::automatic, cluster_tolerance);
  return {order, false, is_large ? cluster_tolerance : 0};
}

SystemSize system_size(const Ensemble& ensemble, const Fidelity& fidelity, int modes,
                       const Configuration* example) {
  const Filling& filling = ensemble.filling();
  modes = ensemble.inner_modes(fidelity.order, modes);
  SystemSize size = SystemSize::at_order(filling.mean_count(), fidelity.order, modes,
                                         std::abs(ensemble.host.wavenumber) * filling.radius);
  size.is_round = are_round(ensemble.particles), size.has_wall = ensemble.surround.has_value();
  if (fidelity.is_hierarchical() && example && example->size() > 0) {
    const Scene<double> scene(ensemble.host, ensemble.particles, fidelity.order, filling.radius,
                              /*lookups=*/0);
    const auto orders = particle_orders(scene, *example, fidelity.order, modes, fidelity.tolerance);
    size.unknowns =
        size.count * (2 * std::accumulate(orders.begin(), orders.end(), 0.0) / length(orders) + 1);
  }
  return size;
}

double solve_cost(const SystemSize& size, const Fidelity& fidelity) {
  constexpr double sample_seconds = 1e-6, control_seconds_a_particle = 1e-8;
  if (fidelity.order == Fidelity::control) return control_seconds_a_particle * size.count;
  // A wall takes the whole form of its modes, and factors it.
  constexpr double wall_entry_seconds = 2e-8, wall_product_seconds = 3e-10;
  const double rows = size.has_wall ? border_rows(size.modes) : 0;
  const double wall =
      square(rows) * (wall_entry_seconds + wall_product_seconds * (size.unknowns + rows / 10));
  return sample_seconds + wall +
         (fidelity.is_hierarchical() ? size.hierarchical_seconds(fidelity.tolerance)
                                     : size.dense_seconds(fidelity.single_precision));
}

void require_room(const Ensemble& ensemble, const Fidelity& fidelity, int modes, int copies) {
  const SharingScope sharing(copies);
  if (fidelity.is_hierarchical()) {
    system_size(ensemble, fidelity, modes)
        .require_hierarchical_room(fidelity.tolerance, modes == no_modes);
  } else if (fidelity.order != Fidelity::control) {
    FoldyLax<double>::require_room(ensemble.filling().mean_count(), fidelity.order,
                                   ensemble.inner_modes(fidelity.order, modes));
  }
}

// The compression's errors have either sign and average away, so only an exact solve verifies them.
Request request_for(const Fidelity& fidelity, int modes) {
  return {.order = fidelity.order,
          .modes = modes,
          .tolerance = fidelity.tolerance,
          .order_tolerance = fidelity.tolerance,
          .verifies = fidelity.tolerance <= cluster_tolerance};
}

}  // namespace meanwave
