#include "common.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/slab/slab_field.hpp"

namespace meanwave::bindings {
namespace {

py::dict solve_slab(const Slab& slab, const SlabOptions& options, double angle) {
  const Complex beta = slab.outside().wavenumber_of(options.wave) * std::sin(angle);
  const auto model = released([&] { return make_slab_waves(slab, options, beta); });
  const SlabResponse response = released([&] { return model->response(beta); });
  const auto errors = released([&] { return model->response_errors(beta); });
  py::dict found("reflection_error_estimate"_a = errors[0],
                 "transmission_error_estimate"_a = errors[1],
                 "wavenumber_error"_a = model->wavenumber_error(),
                 "reflection"_a = response.reflection, "transmission"_a = response.transmission,
                 "wavenumber"_a = model->wavenumber(), "order_by_frequency"_a = model->order(),
                 "discretisation_error"_a = model->discretisation_error());
  for (const Wave wave : slab.outside().waves()) {
    if (wave == options.wave) continue;
    found["converted_reflection"] = response.converted_reflection;
    found["converted_transmission"] = response.converted_transmission;
  }
  return found;
}

}  // namespace

void bind_slab(py::module_& module) {
  py::class_<SlabOptions>(module, "SlabOptions")
      .def(py::init<Model, std::optional<int>, double, Wave>(), "model"_a, py::kw_only(), "order"_a,
           "tolerance"_a, "wave"_a);
  py::class_<Slab>(module, "Slab")
      .def(py::init<Material, double, Profile, std::optional<Fluid>>())
      .def("solve", solve_slab)
      .def("field", [](const Slab& slab, const SlabOptions& options, const Incident& source,
                       const Array<double>& points) {
        return to_array(released([&] {
          return slab_field(slab, options, source.waves[pressure_wave], to_points(points));
        }));
      });
}

}  // namespace meanwave::bindings
