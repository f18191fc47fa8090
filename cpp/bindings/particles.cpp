#include "common.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/particles/particle.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave::bindings {

namespace {

void bind_incident(py::module_& module) {
  using Force = std::tuple<double, double, Complex, Complex>;
  py::class_<Incident>(module, "Incident")
      .def(py::init([](const Medium& host, const std::vector<Source>& waves,
                       const std::vector<Force>& forces, double omega) {
             Incident source;
             for (const Wave wave : host.waves()) source.waves[wave] = waves.at(wave);
             for (const auto& [x, y, along_x, along_y] : forces) {
               const Complex compliance =
                   host.shear_wavenumber * host.shear_wavenumber / (host.density * omega * omega);
               source.forces.push_back({{x, y}, {compliance * along_x, compliance * along_y}});
             }
             return source.by_displacement(host);
           }),
           "host"_a, "waves"_a, "forces"_a, py::kw_only(), "omega"_a)
      .def("clearance", [](const Incident& source) { return source.clearance({}); })
      .def("coefficients",
           [](const Incident& source, const Medium& host, int top) {
             ComplexVector values;
             for (const Harmonics& wave : source.expansion(host, {}, top)) {
               for (int n = -top; n <= top; ++n) values.push_back(wave[n].value());
             }
             return Array<Complex>({host.wave_types(), 2 * top + 1}, values.data());
           })
      .def("field", [](const Incident& source, const Medium& host, const Array<double>& pairs) {
        return to_array(released([&] { return source.field(host, to_points(pairs)); }));
      });
}

}  // namespace

void bind_particles(py::module_& module) {
  module.attr("LARGEST_ORDER") = largest_order;
  module.attr("LARGEST_KA") = largest_ka;
  py::native_enum<Wave>(module, "Wave", "enum.IntEnum")
      .value("pressure", pressure_wave)
      .value("shear", shear_wave)
      .finalize();
  py::class_<Medium>(module, "Medium")
      .def(py::init<Complex, Complex, Complex>(), "density"_a, "wavenumber"_a,
           "shear_wavenumber"_a = 0.0)
      .def_readonly("density", &Medium::density)
      .def_readonly("wavenumber", &Medium::wavenumber)
      .def("field_per_potential", [](const Medium& host) {
        ComplexVector factors;
        for (const Wave wave : host.waves()) factors.push_back(field_per_potential(host, wave));
        return factors;
      });
  py::class_<Layer>(module, "Layer").def(py::init([](double radius, Medium medium) {
    return Layer{radius, {medium.density, medium.wavenumber}, medium.shear_wavenumber};
  }));
  py::native_enum<Particle::Core>(module, "Core", "enum.Enum")
      .value("none", Particle::Core::none)
      .value("hard", Particle::Core::hard)
      .value("soft", Particle::Core::soft)
      .value("given", Particle::Core::given)
      .finalize();
  bind_bodies(module);
  py::class_<Particle>(module, "Particle")
      .def(py::init<Particle::Core, double, std::vector<Layer>, ComplexVector>(), "core"_a,
           py::kw_only(), "core_radius"_a = 0.0, "layers"_a = py::tuple(), "given"_a = py::tuple())
      .def(
          "t_matrix",
          [](const Particle& particle, Medium host, int order) {
            const Response response = released([&] { return Response(particle, host, order); });
            return to_blocks(host, order, [&](int n, Wave scattered, Wave incident) {
              return response.t(n, scattered, incident).value();
            });
          },
          "host"_a, py::kw_only(), "order"_a)
      .def("antiplane", &Particle::antiplane)
      .def(py::init([](std::shared_ptr<Body> body) { return Particle::of_body(std::move(body)); }));
  module.def("isolated_order", isolated_order, "particles"_a, "host"_a, py::kw_only(),
             "tolerance"_a);

  py::class_<TransducerFace>(module, "Face")
      .def(py::init([](double x, double y, double width, double angle, double focal_length) {
             return TransducerFace{{x, y}, width, angle, focal_length};
           }),
           "x"_a, "y"_a, py::kw_only(), "width"_a, "angle"_a, "focal_length"_a)
      .def("nodes", [](const TransducerFace& face, double wavenumber) {
        RealVector rows;
        face.for_each_node(wavenumber, {}, [&](Point node, double weight) {
          rows.insert(rows.end(), {node.x, node.y, weight});
        });
        return Array<double>({length(rows) / 3, 3}, rows.data());
      });
  py::class_<Source>(module, "Source")
      .def(py::init())
      .def("add_plane", [](Source& source, double angle,
                           Complex amplitude) { source.planes.push_back({angle, amplitude}); })
      .def("add_monopole",
           [](Source& source, double x, double y, Complex amplitude) {
             source.monopoles.push_back({{x, y}, amplitude});
           })
      .def("add_mode", [](Source& source, int order,
                          Complex amplitude) { source.modes.push_back({order, amplitude}); })
      .def("add_beam",
           [](Source& source, double waist, double x, double y, double angle, Complex amplitude) {
             source.beams.push_back({waist, {x, y}, angle, amplitude});
           })
      .def("add_transducer", [](Source& source, const TransducerFace& face, Complex amplitude) {
        source.transducers.push_back({face, amplitude});
      });
  bind_incident(module);
}

}  // namespace meanwave::bindings
