#include "common.hpp"
#include "meanwave/base/random.hpp"
#include "meanwave/packing/measure.hpp"

namespace meanwave::bindings {
namespace {

/// Copies of the packing come and go without the GIL, so they share one reference to `draw`.
Packing from_python(const Filling& filling, py::function draw) {
  const std::shared_ptr<py::function> shared(new py::function(std::move(draw)),
                                             [](py::function* function) {
                                               const py::gil_scoped_acquire acquire;
                                               delete function;
                                             });
  return {filling, [shared](std::uint64_t key, Configuration& configuration) {
            const py::gil_scoped_acquire acquire;
            configuration = (*shared)(key).cast<Configuration>();
          }};
}

}  // namespace

void bind_packing(py::module_& module) {
  py::class_<Strip>(module, "Strip")
      .def(py::init<double, double>(), py::kw_only(), "thickness"_a, "period"_a);
  py::class_<Filling>(module, "Filling")
      .def(py::init<RealVector, RealVector, double, double, Profile, std::optional<Strip>>(),
           py::kw_only(), "radii"_a, "densities"_a, "radius"_a, "separation"_a, "profile"_a,
           "strip"_a = py::none());
  py::enum_<PackingKind>(module, "PackingKind")
      .value("window", PackingKind::window)
      .value("equilibrium", PackingKind::equilibrium)
      .value("paper", PackingKind::paper)
      .value("confined", PackingKind::confined);
  py::class_<Packing>(module, "Packing")
      .def(py::init(&make_packing))
      .def(py::init(&from_python))
      .def_readonly("has_known_density", &Packing::has_known_density)
      .def_readonly("cost", &Packing::cost)
      .def("draw",
           [](Packing packing, std::uint64_t seed, std::uint64_t index) {
             Configuration configuration;
             const std::uint64_t key = Random::key(seed, 0, index);
             released([&] { packing.draw(key, configuration); });
             configuration.turn_at_random(key);
             return configuration;
           })
      .def(
          "measure_counts",
          [](const Packing& packing, std::uint64_t seed, int samples) {
            return released([&] { return measure_counts(packing, seed, samples); });
          },
          py::kw_only(), "seed"_a, "samples"_a)
      .def(
          "measure_correlations",
          [](const Packing& packing, std::uint64_t seed, int samples, double reach, int bins,
             const Progress& progress) {
            return released([&] {
              return measure_correlations(packing, seed, samples, reach, bins, progress);
            });
          },
          py::kw_only(), "seed"_a, "samples"_a, "reach"_a, "bins"_a, "progress"_a);
}

}  // namespace meanwave::bindings
