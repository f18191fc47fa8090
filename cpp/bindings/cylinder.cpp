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
  const Medium& host = cylinder.material.host;
  Array<Complex> t({host.wave_types(), host.wave_types(), 2 * modes + 1});
  Complex* entry = t.mutable_data();
  for (const Wave scattered : host.waves()) {
    for (const Wave incident : host.waves()) {
      for (int n = -modes; n <= modes; ++n) *entry++ = solution.t_between(n, scattered, incident);
    }
  }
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

/// The same calls, in the forms that belong to one kind of host.
void bind_forms_by_host(py::module_& module, py::class_<Cylinder>& of_cylinder) {
  of_cylinder
      .def("solve",
           [](const Cylinder& cylinder, const ModelOptions& options, int modes) {
             py::dict found = solve_blocks(cylinder, options, modes);
             if (cylinder.material.host.is_solid()) {
               found.attr("pop")("mode_errors");
               return found;
             }
             found["t"] = found["t"][py::make_tuple(0, 0, py::slice(modes, 2 * modes + 1, 1))];
             for (const char* name : {"wavenumber", "wavenumber_error"})
               found[name] = found[name][py::int_(0)];
             return found;
           })
      .def("field", [](const Cylinder& cylinder, const ModelOptions& options, const Source& source,
                       const Array<double>& points) {
        return cylinder_field(cylinder, options, {{source}}, points);
      });
  module.def("modes_for_source", [](Complex k, double radius, const Source& source) {
    return modes_for_source({1, k}, radius, {{source}});
  });
  module.def("exterior_field", [](Complex k, const ComplexVector& t, const Source& source,
                                  const Array<double>& points) {
    const auto blocks = [&](int n, Wave, Wave) { return t[std::abs(n)]; };
    return to_array(released([&] {
      return exterior_field({1, k}, blocks, length(t) - 1, {{source}}, to_points(points));
    }));
  });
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
  py::class_<Cylinder> of_cylinder(module, "Cylinder");
  of_cylinder.def(py::init<Material, double, Profile, std::optional<Surround>>())
      .def("solve_blocks", solve_blocks)
      .def("field", cylinder_field);
  module.def("modes_for_source", modes_for_source);
  module.def("exterior_field", field_of_blocks);
  bind_forms_by_host(module, of_cylinder);
}

}  // namespace meanwave::bindings
