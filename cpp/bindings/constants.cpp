// How benchmarks/fit_theory.py tries other values of the theory's constants.
#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/cylinder/models.hpp"
#include "meanwave/dispersion/fitted_constants.hpp"

namespace meanwave::bindings {
namespace {

using NamedConstant = std::pair<std::string_view, double FittedConstants::*>;

#define NAMED(member) NamedConstant(#member, &FittedConstants::member)
constexpr NamedConstant named_constants[] = {NAMED(contact_screening_power),
                                             NAMED(exchange_screening_power),
                                             NAMED(phase_lag),
                                             NAMED(phase_lag_onset),
                                             NAMED(pair_damping),
                                             NAMED(half_weight_far_shift),
                                             NAMED(half_weight_strength),
                                             NAMED(static_reach),
                                             NAMED(close_reach),
                                             NAMED(fade_power),
                                             NAMED(least_kept_loss),
                                             NAMED(half_added_loss_fraction),
                                             NAMED(added_loss_power),
                                             NAMED(monopole_return),
                                             NAMED(multipole_return),
                                             NAMED(distant_return),
                                             NAMED(return_loss),
                                             NAMED(largest_slowing),
                                             NAMED(contrast_loss),
                                             NAMED(speed_error),
                                             NAMED(speed_error_by_strength),
                                             NAMED(loss_error_by_fraction),
                                             NAMED(loss_error_by_strength),
                                             NAMED(least_loss_error),
                                             NAMED(bounded_loss_error),
                                             NAMED(unequal_error),
                                             NAMED(faded_error),
                                             NAMED(face_error),
                                             NAMED(face_shift),
                                             NAMED(half_face_shift),
                                             NAMED(largest_far_shift),
                                             NAMED(least_screened_crowding),
                                             NAMED(least_gaining_fraction),
                                             NAMED(largest_gain),
                                             NAMED(largest_next_term),
                                             NAMED(image_modes)};
#undef NAMED
static_assert(std::size(named_constants) * sizeof(double) == sizeof(FittedConstants),
              "every constant needs a name here");

std::map<std::string, double> constants_by_name(const Material& material) {
  std::map<std::string, double> values;
  for (const auto& [name, member] : named_constants)
    values.emplace(name, constants_of(material).*member);
  return values;
}

Material with_constants(Material material, const std::map<std::string, double>& changes) {
  FittedConstants constants = constants_of(material);
  for (const auto& [name, value] : changes) {
    const auto found = std::ranges::find(named_constants, name, &NamedConstant::first);
    if (found == std::end(named_constants)) fail("the theory has no constant named ", name);
    constants.*found->second = value;
  }
  material.trial_constants = std::make_shared<FittedConstants>(constants);
  return material;
}

}  // namespace

void bind_constants(py::module_& module) {
  module.def("fitted_constants", constants_by_name, "material"_a);
  module.def("with_constants", with_constants, "material"_a, "changes"_a);
  // It keeps the GIL, so that threads cannot change one object at once.
  py::class_<KeptSolutions>(module, "KeptSolutions")
      .def(py::init())
      .def("solve",
           [](KeptSolutions& kept, const Cylinder& cylinder, ModelOptions options, int modes) {
             options.modes = modes;
             const ModelResult found = t_matrix_reusing(kept, cylinder, options);
             return std::pair(to_array(found.solution.t), found.error_estimate);
           });
}

}  // namespace meanwave::bindings
