#include "common.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/strata.hpp"

namespace meanwave::bindings {
namespace {

// States are tuples of numbers and arrays. Checkpoints store them, so their layout is a file
// format.
using MomentsState = std::tuple<Long, Array<Complex>, Array<double>, Array<double>, Array<double>>;
using LevelState = std::tuple<int, bool, double, Long, MomentsState, MomentsState, double,
                              std::optional<int>, Long, Array<Complex>, RealVector, bool>;
using StrataState = std::tuple<std::vector<int>, Long, int, int>;
using RunState = std::tuple<std::vector<LevelState>, ComplexVector, int, RealVector, StrataState>;

/// Shorter rows are padded with zeros.
Array<Complex> to_rows(const std::vector<ComplexVector>& rows) {
  std::size_t width = 0;
  for (const ComplexVector& row : rows) width = std::max(width, row.size());
  Array<Complex> array({rows.size(), width});
  for (Complex* next = array.mutable_data(); const ComplexVector& row : rows)
    next = std::fill_n(std::ranges::copy(row, next).out, width - row.size(), Complex{});
  return array;
}

std::vector<ComplexVector> from_rows(const Array<Complex>& array) {
  std::vector<ComplexVector> rows;
  for (int i = 0; array.size() > 0 && i < array.shape(0); ++i)
    rows.emplace_back(array.data(i), array.data(i) + array.size() / array.shape(0));
  return rows;
}

MomentsState moments_state(const Moments& m) {
  return {m.count, to_array(m.mean), to_array(m.squares), to_array(m.real_squares),
          to_array(m.tails)};
}

Moments to_moments(const MomentsState& state) {
  const auto& [count, mean, squares, real_squares, tails] = state;
  Moments m;
  m.count = count, m.mean = to_vector(mean), m.squares = to_vector(squares);
  m.real_squares = to_vector(real_squares), m.tails = to_vector(tails);
  return m;
}

RunState run_state(const Run& run) {
  std::vector<LevelState> levels;
  for (const Level& l : run.levels) {
    levels.emplace_back(l.order, l.single_precision, l.cost, l.target, moments_state(l.moments),
                        moments_state(l.pilot), l.tolerance, l.own_stream, l.groups,
                        to_rows(l.sums), l.notes, l.has_contacts);
  }
  const Strata& s = run.strata;
  return {levels,
          run.control_mix,
          run.control_order,
          run.truncation,
          {s.species, s.block, s.quota, s.solves}};
}

Run to_run(const RunState& state) {
  const auto& [levels, control_mix, control_order, truncation, strata] = state;
  const auto& [species, block, quota, solves] = strata;
  Run run{{}, control_mix, control_order, truncation, {species, block, quota, solves}};
  for (const auto& [order, single, cost, target, moments, pilot, tolerance, stream, groups, sums,
                    notes, has_contacts] : levels) {
    run.levels.push_back({{order, single, tolerance, has_contacts},
                          cost,
                          target,
                          to_moments(moments),
                          to_moments(pilot),
                          stream,
                          groups,
                          from_rows(sums),
                          notes});
  }
  return run;
}

/// All that a worker needs of a run: its levels, without the samples that they keep.
Run without_sums(const Run& run) {
  Run light{{}, run.control_mix, run.control_order, run.truncation, run.strata};
  for (const Level& l : run.levels) {
    light.levels.push_back(
        {Fidelity(l), l.cost, l.target, l.moments, l.pilot, l.own_stream, l.groups, {}, l.notes});
  }
  return light;
}

void bind_run(py::module_& module) {
  const auto batch_state = [](const Batch& batch) {
    return std::pair(moments_state(batch.moments), to_rows(batch.samples));
  };
  const auto to_batch = [](const std::pair<MomentsState, Array<Complex>>& state) {
    return Batch{to_moments(state.first), from_rows(state.second)};
  };
  py::class_<Batch>(module, "Batch")
      .def(py::init(
          [](const Array<Complex>& sample) { return Batch{Moments(), {to_vector(sample)}}; }))
      .def(py::pickle(+batch_state, +to_batch));
  py::class_<Level>(module, "Level")
      .def_property_readonly("count", [](const Level& level) { return level.moments.count; })
      .def_readonly("target", &Level::target)
      .def_property_readonly("batch_size", &Level::batch_size)
      .def_property_readonly("squares", [](const Level& l) { return to_array(l.moments.squares); })
      .def_property_readonly("sums", [](const Level& level) { return to_rows(level.sums); })
      .def("absorb", &Level::absorb);
  py::class_<Run>(module, "Run")
      .def(py::init(&to_run))
      .def(py::pickle(&run_state, &to_run))
      .def("state", run_state)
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
