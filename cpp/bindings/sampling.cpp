#include "common.hpp"
#include "meanwave/planning/pilot.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/strata.hpp"
#include "run_state.hpp"

namespace meanwave::bindings {
namespace {

/// All that a worker needs of a run: its levels, without the samples that they keep.
Run without_sums(const Run& run) {
  Run light = run;
  for (Level& level : light.levels) level.sums = {}, level.records = {};
  return light;
}

void bind_run(py::module_& module) {
  py::class_<Batch>(module, "Batch")
      .def(py::init([](const py::dict& record) {
        return Batch{.moments = Moments(), .records = {from_state<Record>(record)}};
      }))
      .def(py::pickle(&state_of<Batch>, &from_state<Batch>));
  py::class_<Level>(module, "Level")
      .def_property_readonly("count", [](const Level& level) { return level.moments.count; })
      .def_readonly("cell_particles", &Level::cell_particles)
      .def_readonly("target", &Level::target)
      .def_property_readonly("batch_size", &Level::batch_size)
      .def_property_readonly("squares", [](const Level& l) { return to_array(l.moments.squares); })
      .def_property_readonly("sums", [](const Level& level) { return to_rows(level.sums); })
      .def_property_readonly("records",
                             [](const Level& level) { return py::list(stored(level.records)); })
      .def("absorb", &Level::absorb);
  py::class_<Run>(module, "Run")
      .def(py::init(&from_state<Run>))
      .def(py::pickle(&state_of<Run>, &from_state<Run>))
      .def("state", &state_of<Run>)
      .def("without_sums", without_sums)
      .def_readonly("levels", &Run::levels)
      .def_readonly("truncation", &Run::truncation)
      .def_property_readonly("order", &Run::order)
      .def_property_readonly("mean", [](const Run& run) { return to_array(run.mean()); })
      .def_property_readonly("standard_error", [](const Run& run) { return run.standard_error(); })
      .def_property_readonly("real_standard_error",
                             [](const Run& run) { return run.standard_error(Moments::Part::real); })
      .def_property_readonly("solves", &Run::solves)
      .def_property_readonly(
          "draws",
          [](const Run& run) { return run.solves() / run.strata.solves * run.strata.block; })
      .def("meets", &Run::meets)
      .def("progress", &Run::progress)
      .def("next_round", &Run::next_round);
  module.def("keeping_samples",
             [](Long samples) { return keeping_samples({0}, samples, /*cost=*/1); });
}

}  // namespace

void bind_sampling(py::module_& module) {
  py::class_<Goal>(module, "Goal")
      .def(py::init<int, std::optional<int>, Long, double, double, Long, int>(), py::kw_only(),
           "modes"_a, "order"_a, "samples"_a, "rtol"_a, "atol"_a, "most_samples"_a, "block"_a);
  bind_run(module);
  py::class_<Ensemble>(module, "Ensemble")
      .def(py::init<Fluid, std::vector<Particle>, Packing, std::uint64_t,
                    std::optional<Surround>>());
  py::class_<PilotMeter, std::shared_ptr<PilotMeter>>(module, "PilotMeter")
      .def(py::init())
      .def_property_readonly(
          "passes", [](const PilotMeter& meter) { return 1e-6 * double(meter.millionths); });
  module.def("use_pilot_meter", [](std::optional<std::shared_ptr<PilotMeter>> meter) {
    pilot_meter = meter.value_or(nullptr);
  });
  py::class_<Quantity>(module, "Quantity")
      .def(
          "plan",
          [](const Quantity& quantity, const Goal& goal, int threads) {
            return released([&] { return quantity.plan(goal, threads); });
          },
          "goal"_a, py::kw_only(), "threads"_a)
      .def(
          "tighten",
          [](const Quantity& quantity, const Run& run, const Goal& goal, int threads) {
            return released([&] { return quantity.tighten(run, goal, threads); });
          },
          "run"_a, "goal"_a, py::kw_only(), "threads"_a)
      .def("next_round",
           [](Quantity& quantity, Run& run, const Goal& goal) {
             return released([&] { return quantity.next_round(run, goal); });
           })
      .def("require_room", &Quantity::require_room)
      .def("skew", [](const Quantity& quantity, const Run& run) {
        const Skew skew = single_scattering_skew(quantity.ensembles(run.levels.at(0)).back());
        return std::pair(skew.squared, skew.species);
      });
  py::class_<Sampler>(module, "Sampler")
      .def(py::init([](const Quantity& quantity, const Run& run) {
        return released([&] { return std::make_unique<Sampler>(quantity, run); });
      }))
      .def("sample", [](const Sampler& sampler, int level, Long first, Long count) {
        return released([&] { return sampler.sample(level, first, count); });
      });
}

}  // namespace meanwave::bindings
