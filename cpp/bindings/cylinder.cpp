#include "common.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/cylinder/models.hpp"
#include "meanwave/cylinder/solid_cylinder.hpp"

namespace meanwave::bindings {
namespace {

py::dict solve_cylinder(const Cylinder& cylinder, const ModelOptions& options, int modes) {
  ModelOptions wanted = options;
  wanted.modes = modes;
  if (cylinder.material.host.is_solid()) {
    const SolidCylinderSolution found = released([&] { return solid_t_matrix(cylinder, wanted); });
    const auto block = [&](int n) {
      Eigen::Matrix2cd t = found.t[std::abs(n)];
      if (n < 0) t(0, 1) *= -1, t(1, 0) *= -1;
      return t;
    };
    return py::dict("t"_a = to_blocks(modes, block), "wavenumber"_a = found.wavenumbers,
                    "wavenumber_error"_a = found.errors, "order"_a = found.order,
                    "model"_a = wanted.model);
  }
  const ModelResult found = released([&] { return effective_t_matrix(cylinder, wanted); });
  const CylinderSolution& solution = found.solution;
  return py::dict("t"_a = to_array(solution.t), "wavenumber"_a = solution.wavenumber,
                  "wavenumber_error"_a = found.wavenumber_error, "order"_a = solution.order,
                  "model"_a = found.model, "error_estimate"_a = found.error_estimate,
                  "mode_errors"_a = to_array(found.mode_errors),
                  "discretisation_error"_a = solution.discretisation_error,
                  "has_pair_resonance"_a = solution.has_pair_resonance);
}

}  // namespace

void bind_cylinder(py::module_& module) {
  py::class_<Profile>(module, "Profile")
      .def(py::init<RealVector, RealVector>())
      .def("area", &Profile::area, py::kw_only(), "inner"_a, "outer"_a);
  py::class_<ModelOptions>(module, "ModelOptions")
      .def(py::init([](Model model, std::optional<int> order, double tolerance) {
        return ModelOptions{.model = model, .order = order, .tolerance = tolerance};
      }));
  py::class_<Cylinder>(module, "Cylinder")
      .def(py::init<Material, double, Profile, std::optional<Surround>>())
      .def("solve", solve_cylinder)
      .def("field", [](const Cylinder& cylinder, const ModelOptions& options, const Source& source,
                       const Array<double>& points) {
        return to_array(
            released([&] { return mean_field(cylinder, options, source, to_points(points)); }));
      });

  module.def("modes_for_source",
             py::overload_cast<Complex, double, const Source&>(modes_for_source));
  module.def("modes_for_source",
             py::overload_cast<const Medium&, double, const Incident&>(modes_for_source));
  module.def("outgoing_displacement",
             [](const Medium& host, const Array<Complex>& outgoing, const Array<double>& points) {
               const int top = int(outgoing.shape(1)) / 2;
               Potentials potentials{Harmonics(top), Harmonics(top)};
               for (const int wave : {0, 1}) {
                 for (int n = -top; n <= top; ++n) potentials[wave][n] = outgoing.at(wave, n + top);
               }
               return to_array(released(
                   [&] { return field_of_outgoing(host, potentials, to_points(points)); }));
             });
  module.def("exterior_field", [](Complex k, const ComplexVector& t, const Source& source,
                                  const Array<double>& points) {
    return to_array(released([&] { return exterior_field(k, t, source, to_points(points)); }));
  });
}

}  // namespace meanwave::bindings
