#include "common.hpp"
#include "meanwave/sampling/planner.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/samples.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave::bindings {
namespace {

/// States are tuples of plain numbers. Checkpoints store them, so their layout is a file format.
void bind_state(py::module_& module) {
  const auto moments_state = [](const Moments& m) {
    return std::tuple(m.count, m.mean, m.squares, m.real_squares, m.tails);
  };
  using MomentsState = decltype(moments_state(Moments()));
  const auto to_moments = [](const MomentsState& state) {
    Moments m;
    std::tie(m.count, m.mean, m.squares, m.real_squares, m.tails) = state;
    return m;
  };
  py::class_<Moments>(module, "Moments")
      .def(py::pickle(moments_state, to_moments))
      .def_property_readonly("mean", array_of(&Moments::mean))
      .def_property_readonly("squares", array_of(&Moments::squares));
  py::class_<Level>(module, "Level")
      .def_property_readonly("count", [](const Level& level) { return level.moments.count; })
      .def_readonly("target", &Level::target)
      .def_property_readonly("batch_size", &Level::batch_size);

  using LevelState = std::tuple<int, bool, double, long, MomentsState, MomentsState, double>;
  using StrataState = std::tuple<std::vector<int>, long, int, int>;
  using RunState = std::tuple<std::vector<LevelState>, ComplexVector, int, RealVector, StrataState>;
  const auto run_state = [=](const Run& run) {
    std::vector<LevelState> levels;
    for (const Level& l : run.levels) {
      levels.emplace_back(l.order, l.single_precision, l.cost, l.target, moments_state(l.moments),
                          moments_state(l.pilot), l.tolerance);
    }
    const Strata& s = run.strata;
    return RunState(levels, run.control_mix, run.control_order, run.truncation,
                    {s.species, s.block, s.quota, s.solves});
  };
  const auto to_run = [=](const RunState& state) {
    const auto& [species, block, quota, solves] = std::get<4>(state);
    Run run{{},
            std::get<1>(state),
            std::get<2>(state),
            std::get<3>(state),
            {species, block, quota, solves}};
    for (const auto& [order, single, cost, target, moments, pilot, tolerance] :
         std::get<0>(state)) {
      run.levels.push_back(
          {{order, single, tolerance}, cost, target, to_moments(moments), to_moments(pilot)});
    }
    return run;
  };
  py::class_<Run>(module, "Run")
      .def(py::init(to_run))
      .def(py::pickle(run_state, to_run))
      .def("state", run_state)
      .def_readonly("truncation", &Run::truncation)
      .def_readonly("control_mix", &Run::control_mix)
      .def_property_readonly("order", &Run::order)
      .def_property_readonly("mean", &Run::mean)
      .def_property_readonly("standard_error", [](const Run& run) { return run.standard_error(); })
      .def_property_readonly("real_standard_error",
                             [](const Run& run) { return run.standard_error(Moments::Part::real); })
      .def_property_readonly("solves", &Run::solves)
      .def_property_readonly(
          "draws",
          [](const Run& run) { return run.solves() / run.strata.solves * run.strata.block; })
      .def("meets", &Run::meets)
      .def("next_round", &Run::next_round)
      .def_readonly("levels", &Run::levels)
      .def("absorb", [](Run& run, int level, const Moments& batch) {
        run.levels.at(level).moments.merge(batch);
      });
}

}  // namespace

void bind_sampling(py::module_& module) {
  py::class_<Goal>(module, "Goal")
      .def(py::init<int, std::optional<int>, long, double, double, long>(), py::kw_only(),
           "modes"_a, "order"_a = py::none(), "samples"_a = 0, "rtol"_a = 0.0, "atol"_a = 0.0,
           "most_samples"_a = Goal().most_samples);
  py::class_<SingleSamples>(module, "SingleSamples")
      .def_property_readonly("matrices", array_of(&SingleSamples::matrices))
      .def_property_readonly("naive", array_of(&SingleSamples::naive))
      .def_property_readonly("counts", array_of(&SingleSamples::counts));
  bind_state(module);
  py::class_<Skew>(module, "Skew")
      .def_readonly("squared", &Skew::squared)
      .def_readonly("species", &Skew::species);
  py::class_<Ensemble>(module, "Ensemble")
      .def(
          py::init<Fluid, std::vector<Particle>, Packing, std::uint64_t, std::optional<Surround>>())
      .def("skew", single_scattering_skew)
      .def("sampler",
           [](const Ensemble& ensemble, Run run) {
             return released([&] { return std::make_unique<Sampler>(ensemble, run); });
           })
      .def(
          "plan",
          [](const Ensemble& ensemble, const Goal& goal, int threads) {
            return released([&] { return plan_run(ensemble, goal, threads); });
          },
          "goal"_a, py::kw_only(), "threads"_a)
      .def(
          "tighten",
          [](const Ensemble& ensemble, const Run& run, const Goal& goal, int threads) {
            return released([&] { return tighten_run(ensemble, run, goal, threads); });
          },
          "run"_a, "goal"_a, py::kw_only(), "threads"_a)
      .def("require_room",
           [](const Ensemble& ensemble, const Run& run) { require_room(ensemble, run); })
      .def(
          "single_samples",
          [](const Ensemble& ensemble, int order, int modes, int samples, int threads,
             const Progress& progress) {
            return released(
                [&] { return single_samples(ensemble, order, modes, samples, threads, progress); });
          },
          py::kw_only(), "order"_a, "modes"_a, "samples"_a, "threads"_a, "progress"_a)
      .def(
          "field",
          [](const Ensemble& ensemble, const Source& source, const Array<double>& points, int order,
             int samples, int threads, const Progress& progress) {
            return released([&] {
              return sampled_field(ensemble, order, source, to_points(points), samples, threads,
                                   progress);
            });
          },
          "source"_a, "points"_a, py::kw_only(), "order"_a, "samples"_a, "threads"_a, "progress"_a);
  py::class_<Sampler>(module, "Sampler")
      .def(
          "sample",
          [](const Sampler& sampler, int level, long first, long count) {
            return released([&] { return sampler.sample(level, first, count); });
          },
          py::kw_only(), "level"_a, "first"_a, "count"_a);
}

}  // namespace meanwave::bindings
