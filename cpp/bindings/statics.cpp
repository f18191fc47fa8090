#include "common.hpp"
#include "meanwave/statics/homogenise.hpp"

namespace meanwave::bindings {
namespace {

py::dict mean_columns(const MeanProperties& means) {
  return py::dict("volume_fraction"_a = means.fraction, "density"_a = means.density,
                  "axial_density"_a = means.axial_density, "bulk_modulus"_a = means.bulk_modulus);
}

py::dict homogenised_columns(const Composite& composite, const Configuration& configuration,
                             const ClusterOptions& options) {
  const Homogenised found = released([&] { return homogenise(composite, configuration, options); });
  py::dict columns = mean_columns(found.means);
  columns["tensor"] = to_table(found.tensor);
  columns["errors"] = to_table(found.errors);
  columns["stresses"] = to_table(found.stresses);
  columns["order_by_frequency"] = found.order;
  columns["truncation_error"] = found.truncation_error;
  return columns;
}

}  // namespace

void bind_statics(py::module_& module) {
  py::class_<Phase>(module, "Phase")
      .def(py::init())
      .def(py::init<Complex, Complex, Complex, Complex, Complex, Complex>())
      .def_static("rigid", &Phase::rigid);
  py::class_<Composite>(module, "Composite")
      .def(py::init([](const Phase& host,
                       const std::vector<std::vector<std::pair<double, Phase>>>& inclusions) {
        Composite composite{host, {}};
        for (const auto& shells : inclusions) {
          Inclusion& inclusion = composite.inclusions.emplace_back();
          for (const auto& [radius, phase] : shells) inclusion.shells.push_back({radius, phase});
        }
        return composite;
      }))
      .def("homogenise", homogenised_columns)
      .def("means", [](const Composite& composite, const RealVector& fractions) {
        return mean_columns({composite, fractions});
      });
  module.def("tolerated_static_error", tolerated_static_error, "options"_a, py::kw_only(),
             "is_cell"_a);
  module.attr("LEAST_STATIC_ORDER") = least_static_order;
}

}  // namespace meanwave::bindings
