#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/cylinder/models.hpp"

namespace meanwave::bindings {
namespace {

/// T is given as (scattered wave, incident wave, mode), and k* for each wave type.
py::dict solve_blocks(const Cylinder& cylinder, ModelOptions options, int modes) {
  options.modes = modes;
  const ModelResult found = released([&] { return effective_t_matrix(cylinder, options); });
  const CylinderSolution& solution = found.solution;
  const Array<Complex> t = to_blocks(cylinder.material.host, modes,
                                     std::bind_front(&CylinderSolution::t_between, &solution));
  return py::dict("t"_a = t, "wavenumber"_a = found.wavenumbers,
                  "wavenumber_error"_a = found.wavenumber_errors, "order"_a = solution.order,
                  "model"_a = found.model, "error_estimate"_a = found.error_estimate,
                  "mode_errors"_a = to_array(found.mode_errors),
                  "discretisation_error"_a = solution.discretisation_error,
                  "has_pair_resonance"_a = solution.has_pair_resonance);
}

/// `t` is as `solve_blocks` gives it.
py::array_t<Complex> field_of_blocks(const Medium& host, const Array<Complex>& t,
                                     const Incident& incident, const Array<double>& points) {
  const auto entries = t.unchecked<3>();
  if (t.shape(0) != host.wave_types() || t.shape(1) != t.shape(0) || t.shape(2) % 2 == 0)
    fail("T must have the axes (scattered wave, incident wave, mode)");
  const int top = int(t.shape(2)) / 2;
  const auto blocks = [&](int n, int to, int from) { return entries(to, from, n + top); };
  return to_array(
      released([&] { return exterior_field(host, blocks, top, incident, to_points(points)); }));
}

py::array_t<Complex> cylinder_field(const Cylinder& cylinder, const ModelOptions& options,
                                    const Incident& incident, const Array<double>& points) {
  return to_array(
      released([&] { return mean_field(cylinder, options, incident, to_points(points)); }));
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
      .def("solve", solve_blocks)
      .def("field", cylinder_field);
  module.def("modes_for_source", modes_for_source);
  module.def("omitted_share", omitted_share);
  module.def("exterior_field", field_of_blocks);
}

}  // namespace meanwave::bindings
