// The state of a run as nested dicts of numbers and arrays, and back. Checkpoints store it, so the
// names are a file format: see docs/files.md.
#pragma once

#include "common.hpp"
#include "meanwave/sampling/run.hpp"

namespace meanwave::bindings {

/// Calls visit(name, member) for each member of a struct of the state.
template <class Struct, class Visit>
void for_each_member(Struct& s, Visit visit) {
  using Plain = std::remove_const_t<Struct>;
  if constexpr (std::is_same_v<Plain, Run>) {
    visit("levels", s.levels), visit("truncation", s.truncation), visit("strata", s.strata);
    visit("control_mix", s.control_mix), visit("control_order", s.control_order);
    visit("centres", s.centres);
  } else if constexpr (std::is_same_v<Plain, Strata>) {
    visit("species", s.species), visit("block", s.block);
    visit("quota", s.quota), visit("solves", s.solves);
    visit("has_quick_draws", s.has_quick_draws);
  } else if constexpr (std::is_same_v<Plain, Level>) {
    visit("order", s.order), visit("single_precision", s.single_precision);
    visit("tolerance", s.tolerance), visit("has_contacts", s.has_contacts);
    visit("standing_modes", s.standing_modes);
    visit("cost", s.cost), visit("target", s.target), visit("own_stream", s.own_stream);
    visit("moments", s.moments), visit("pilot", s.pilot);
    visit("groups", s.groups), visit("sums", s.sums);
    visit("records", s.records), visit("trial", s.trial);
    visit("cell_particles", s.cell_particles);
  } else if constexpr (std::is_same_v<Plain, Moments>) {
    visit("count", s.count), visit("mean", s.mean), visit("squares", s.squares);
    visit("real_squares", s.real_squares), visit("tails", s.tails);
  } else if constexpr (std::is_same_v<Plain, WaveTrial>) {
    visit("radius", s.radius), visit("rim", s.rim), visit("rings", s.rings);
    visit("modes", s.modes), visit("tolerance", s.tolerance), visit("waves", s.waves);
    visit("fitted", s.fitted), visit("whole_fit", s.whole_fit);
    visit("estimate", s.estimate.value), visit("error", s.estimate.error);
    visit("is_over", s.is_over), visit("is_one_wave", s.is_one_wave);
  } else {
    static_assert(std::is_same_v<Plain, Batch>);
    visit("moments", s.moments), visit("samples", s.samples), visit("records", s.records);
  }
}

template <class T, class... Kinds>
concept OneOf = (std::is_same_v<T, Kinds> || ...);
template <class T>
concept StateStruct = OneOf<T, Run, Strata, Level, Moments, WaveTrial, Batch>;

/// The rows must have one length.
inline Array<Complex> to_rows(const std::vector<ComplexVector>& rows) {
  Array<Complex> array({rows.size(), rows.empty() ? 0 : rows[0].size()});
  for (Complex* next = array.mutable_data(); const ComplexVector& row : rows)
    next = std::ranges::copy(row, next).out;
  return array;
}

template <class T>
py::object stored(const T& value) {
  if constexpr (StateStruct<T> || OneOf<T, Record>) {
    py::dict state;
    const auto add = [&](const char* name, const auto& member) { state[name] = stored(member); };
    if constexpr (StateStruct<T>) {
      for_each_member(value, add);
    } else {
      for (const auto& [name, array] : value) add(name.c_str(), array);
    }
    return state;
  } else if constexpr (OneOf<T, std::vector<Level>, std::vector<Record>>) {
    py::list items;
    for (const auto& item : value) items.append(stored(item));
    return items;
  } else if constexpr (OneOf<T, std::optional<WaveTrial>>) {
    return value ? stored(*value) : py::none();
  } else if constexpr (OneOf<T, std::vector<ComplexVector>>) {
    return to_rows(value);
  } else if constexpr (OneOf<T, RealVector, ComplexVector>) {
    return to_array(value);
  } else {
    return py::cast(value);
  }
}

template <class T>
void restore(py::handle state, T& value) {
  if constexpr (StateStruct<T>) {
    for_each_member(value, [&](const char* name, auto& member) {
      const std::string_view key = name;
      const bool is_optional = key == "cell_particles" || key == "has_quick_draws" ||
                               key == "standing_modes";  // in older files
      if (!is_optional || state.contains(name)) restore(state[name], member);
    });
  } else if constexpr (OneOf<T, Record>) {
    for (const auto& [name, array] : state.cast<py::dict>())
      restore(array, value[name.template cast<std::string>()]);
  } else if constexpr (OneOf<T, std::vector<Level>, std::vector<Record>,
                             std::vector<ComplexVector>>) {
    for (const py::handle item : state) restore(item, value.emplace_back());
  } else if constexpr (OneOf<T, std::optional<WaveTrial>>) {
    if (!state.is_none()) restore(state, value.emplace());
  } else if constexpr (OneOf<T, RealVector, ComplexVector>) {
    value = to_vector(state.cast<Array<typename T::value_type>>());
  } else {
    value = state.cast<T>();
  }
}

template <class T>
py::dict state_of(const T& value) {
  return stored(value);
}

template <class T>
T from_state(const py::dict& state) {
  T value;
  restore(state, value);
  return value;
}

}  // namespace meanwave::bindings
