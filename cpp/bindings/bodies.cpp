#include "common.hpp"
#include "meanwave/enclosure/wall.hpp"
#include "meanwave/shapes/shape.hpp"

namespace meanwave::bindings {

void bind_bodies(py::module_& module) {
  py::class_<Outline>(module, "Outline")
      .def(py::init<ComplexVector, ComplexVector>(), py::kw_only(), "harmonics"_a = py::tuple(),
           "vertices"_a = py::tuple())
      .def("area", &Outline::area)
      .def("radius", [](const Outline& self) { return released([&] { return self.radius(); }); })
      .def("polyline", [](const Outline& self) { return to_array(self.polyline()); })
      .def("require_simple", [](const Outline& self) { released([&] { self.require_simple(); }); });
  py::class_<Surround>(module, "Surround").def(py::init<Fluid, std::vector<Layer>>());

  py::class_<Body, std::shared_ptr<Body>>(module, "Body")
      .def(py::init([](Complex k, double radius, const Array<Complex>& values) {
        const auto rows = ComplexMatrix::Map(values.data(), values.shape(1), values.shape(0));
        return released([&] { return Body::given(k, radius, rows.transpose()); });
      }))
      .def_property_readonly("bytes", &Body::bytes)
      .def(
          "t_matrix",
          [](const Body& self, int order) {
            const ComplexMatrix rows = self.t_matrix(order).transpose();
            return Array<Complex>({rows.cols(), rows.rows()}, rows.data());
          },
          py::kw_only(), "order"_a);
  py::class_<Shape, Body, std::shared_ptr<Shape>>(module, "Shape")
      .def(py::init([](double radius, Fluid host, Outline outline, Particle::Core core,
                       Fluid interior, double aperture, double tolerance) {
             return released([&] {
               return std::make_shared<Shape>(
                   ShapeProblem{radius, host, outline, core, interior, aperture, tolerance});
             });
           }),
           py::kw_only(), "radius"_a, "host"_a, "outline"_a, "core"_a, "interior"_a, "aperture"_a,
           "tolerance"_a)
      .def_property_readonly("error", &Shape::error);
}

}  // namespace meanwave::bindings
