#include "common.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/cylinder/models.hpp"

namespace meanwave::bindings {

void bind_cylinder(py::module_& module) {
  py::class_<Profile>(module, "Profile")
      .def(py::init<RealVector, RealVector>())
      .def("area", &Profile::area, py::kw_only(), "inner"_a, "outer"_a);
  py::enum_<Model>(module, "Model")
      .value("effective_wave", Model::effective_wave)
      .value("monopole", Model::monopole)
      .value("boundary_layer", Model::boundary_layer)
      .value("pairs", Model::pairs)
      .value("dressed_pairs", Model::dressed_pairs)
      .value("screened_pairs", Model::screened_pairs)
      .value("auto", Model::automatic);
  py::class_<ModelResult>(module, "ModelResult")
      .def_readonly("model", &ModelResult::model)
      .def_readonly("error_estimate", &ModelResult::error_estimate)
      .def_property_readonly("mode_errors", array_of(&ModelResult::mode_errors))
      .def_property_readonly("t", [](const ModelResult& self) { return to_array(self.solution.t); })
      .def_property_readonly("wavenumber",
                             [](const ModelResult& self) { return self.solution.wavenumber; })
      .def_property_readonly(
          "has_pair_resonance",
          [](const ModelResult& self) { return self.solution.has_pair_resonance; })
      .def_property_readonly("order", [](const ModelResult& self) { return self.solution.order; })
      .def_property_readonly("discretisation_error", [](const ModelResult& self) {
        return self.solution.discretisation_error;
      });

  py::class_<Cylinder>(module, "Cylinder")
      .def(py::init<Material, double, Profile, std::optional<Surround>>())
      .def(
          "solve",
          [](const Cylinder& cylinder, Model model, int modes, std::optional<int> order,
             double tolerance, bool with_sources) {
            return released([&] {
              return effective_t_matrix(cylinder, {model, modes, order, tolerance, with_sources});
            });
          },
          "model"_a, py::kw_only(), "modes"_a, "order"_a, "tolerance"_a, "with_sources"_a = false)
      .def("interior_field", [](const Cylinder& cylinder, const ModelResult& result,
                                const Source& source, const Array<double>& points) {
        return to_array(released(
            [&] { return interior_field(cylinder, result.solution, source, to_points(points)); }));
      });

  module.def("modes_for_source", modes_for_source);
  module.def("exterior_field", [](Complex k, const ComplexVector& t, const Source& source,
                                  const Array<double>& points) {
    return to_array(released([&] { return exterior_field(k, t, source, to_points(points)); }));
  });
}

}  // namespace meanwave::bindings
