// The cost model, for forecasts of long jobs and for benchmarks/fit_costs.py.
#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/cluster/problem.hpp"
#include "meanwave/planning/planner.hpp"

namespace meanwave::bindings {
namespace {

#define NAMED(member) std::pair(#member, &Costs::member)
constexpr std::array named_costs{NAMED(call),
                                 NAMED(dense_particle),
                                 NAMED(dense_pair),
                                 NAMED(dense_unknown),
                                 NAMED(dense_entry),
                                 NAMED(dense_cube),
                                 NAMED(single_precision_share),
                                 NAMED(shaped_particle),
                                 NAMED(shaped_entry),
                                 NAMED(real_share),
                                 NAMED(radiation_cube),
                                 NAMED(lane_radiation_cube),
                                 NAMED(lane_particle),
                                 NAMED(lane_pair),
                                 NAMED(lane_entry),
                                 NAMED(lane_cube),
                                 NAMED(hierarchical_start),
                                 NAMED(hierarchical_digit),
                                 NAMED(hierarchical_side),
                                 NAMED(hierarchical_form),
                                 NAMED(hierarchical_cube),
                                 NAMED(second_pass_factor),
                                 NAMED(contact_particle),
                                 NAMED(contact_entry),
                                 NAMED(wall_entry),
                                 NAMED(wall_product),
                                 NAMED(lattice_table),
                                 NAMED(lattice_pair),
                                 NAMED(lattice_entry),
                                 NAMED(hierarchical_lattice_factor),
                                 NAMED(control_particle),
                                 NAMED(field_particle),
                                 NAMED(field_term),
                                 NAMED(packing_box),
                                 NAMED(packing_try),
                                 NAMED(tailored_disc),
                                 NAMED(tailored_neighbour),
                                 NAMED(root_start),
                                 NAMED(root_cube),
                                 NAMED(layer_area),
                                 NAMED(layer_waves),
                                 NAMED(loops_area),
                                 NAMED(loops_waves),
                                 NAMED(loops_orders)};
#undef NAMED
static_assert(named_costs.size() * sizeof(double) == sizeof(Costs), "every cost needs a name here");

/// What the cost of one of a quantity's samples rests on.
SystemSize size_of_sample(const Quantity& quantity, const Fidelity& fidelity) {
  const auto& planned = dynamic_cast<const PlannedQuantity&>(quantity);
  return planned.size(fidelity, &Drawer(planned.costliest(), /*stream=*/0)(0));
}

/// Factors a cluster at the options' order, and returns what the cost of that rests on.
SystemSize factor_cluster(const Cluster& cluster, const ClusterOptions& options, int modes,
                          bool has_contacts) {
  const ClusterProblem problem(cluster, options, {}, {});
  const int order = options.order.value();
  SystemSize size = problem.size_with(modes);
  std::optional<int> contact_order;
  const RealVector depths = contact_depths(cluster.configuration, radii_of(cluster.particles));
  if (has_contacts && !depths.empty())
    size.contacts = length(depths),
    contact_order = finest_contact_order(order, std::ranges::min(depths));
  problem.factored(order, modes, options.tolerance, contact_order);
  return size;
}

}  // namespace

void bind_costs(py::module_& module) {
  py::class_<Costs> costs(module, "Costs");
  costs.def(py::init());
  for (const auto& [name, member] : named_costs) costs.def_readwrite(name, member);

  py::class_<Fidelity>(module, "Fidelity")
      .def(py::init<int, bool, double, bool, int>(), "order"_a, "single_precision"_a = false,
           "tolerance"_a = 0.0, "has_contacts"_a = false, "standing_modes"_a = 0);
  py::class_<SystemSize>(module, "SystemSize")
      .def("seconds", &SystemSize::seconds)
      .def("field_seconds", &SystemSize::field_seconds);
  module.def("size_of_sample", size_of_sample);
  module.def("factor_cluster", factor_cluster, py::call_guard<WithoutGil>());

  module.def("solve_seconds", [](double count, int order, int modes, double kr, int wave_types) {
    const SystemSize size{.count = count, .modes = modes, .kr = kr, .wave_types = wave_types};
    const Fidelity fidelity = size.faster(order, 1e-4);
    try {
      size.require_room(fidelity);
    } catch (const TooLargeError&) {
      return 0.0;
    }
    return size.seconds(fidelity);
  });
}

}  // namespace meanwave::bindings
