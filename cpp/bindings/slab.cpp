#include "common.hpp"
#include "meanwave/sampling/slab_sampler.hpp"
#include "meanwave/sampling/strata.hpp"
#include "meanwave/slab/slab_field.hpp"

namespace meanwave::bindings {
namespace {

struct SlabSolution : SlabResponse {
  Complex wavenumber;
  int order;
  double discretisation_error;
};

SlabSolution solve_slab(const Slab& slab, const SlabOptions& options, double angle) {
  return released([&]() -> SlabSolution {
    const Complex beta = slab.outside().wavenumber * std::sin(angle);
    const SlabModel model(slab, options, beta);
    return {model.response(beta), model.wavenumber(), model.order(), model.discretisation_error()};
  });
}

}  // namespace

void bind_slab(py::module_& module) {
  py::class_<SlabOptions>(module, "SlabOptions")
      .def(py::init<Model, std::optional<int>, double>(), "model"_a, py::kw_only(), "order"_a,
           "tolerance"_a);
  py::class_<SlabSolution>(module, "SlabSolution")
      .def_readonly("reflection", &SlabSolution::reflection)
      .def_readonly("transmission", &SlabSolution::transmission)
      .def_readonly("wavenumber", &SlabSolution::wavenumber)
      .def_readonly("order", &SlabSolution::order)
      .def_readonly("discretisation_error", &SlabSolution::discretisation_error);
  py::class_<Slab>(module, "Slab")
      .def(py::init<Material, double, Profile, std::optional<Fluid>>())
      .def("solve", solve_slab)
      .def("field", [](const Slab& slab, const SlabOptions& options, const Source& source,
                       const Array<double>& points) {
        return to_array(
            released([&] { return slab_field(slab, options, source, to_points(points)); }));
      });

  module.def("choose_periods", choose_periods, "k"_a, py::kw_only(), "beta"_a, "shortest"_a,
             "takes_two"_a);
  py::class_<SlabSampler>(module, "SlabSampler")
      .def(
          "sample",
          [](const SlabSampler& sampler, int level, long first, long count) {
            return released([&] { return sampler.sample(level, first, count); });
          },
          py::kw_only(), "level"_a, "first"_a, "count"_a);
  py::class_<SlabEnsemble>(module, "SlabEnsemble")
      .def(py::init<std::vector<Ensemble>, std::optional<Fluid>, double>())
      .def("skew",
           [](const SlabEnsemble& self) { return single_scattering_skew(self.cells.back()); })
      .def(
          "plan",
          [](const SlabEnsemble& self, const Goal& goal, int) {
            return released([&] { return plan_run(self, goal); });
          },
          "goal"_a, py::kw_only(), "threads"_a)
      .def(
          "tighten", [](const SlabEnsemble&, const Run& run, const Goal&, int) { return run; },
          "run"_a, "goal"_a, py::kw_only(), "threads"_a)
      .def("require_room",
           [](const SlabEnsemble& self, const Run& run) { require_room(self, run); })
      .def("sampler", [](const SlabEnsemble& self, Run run) {
        return released([&] { return std::make_unique<SlabSampler>(self, run); });
      });
}

}  // namespace meanwave::bindings
