// What all bindings share: arrays, and work that runs without the GIL.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/native_enum.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <chrono>

#include "gil.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/medium.hpp"

namespace meanwave::bindings {

namespace py = pybind11;
using namespace py::literals;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

void bind_special(py::module_& module);
void bind_bodies(py::module_& module);
void bind_particles(py::module_& module);
void bind_cluster(py::module_& module);
void bind_periodic(py::module_& module);
void bind_statics(py::module_& module);
void bind_dispersion(py::module_& module);
void bind_cylinder(py::module_& module);
void bind_constants(py::module_& module);
void bind_packing(py::module_& module);
void bind_sampling(py::module_& module);
void bind_slab(py::module_& module);
void bind_quantities(py::module_& module);
void bind_costs(py::module_& module);
void bind_signals(py::module_& module);

/// Set by Python to stop the computations of the threads that have adopted it.
struct StopFlag {
  std::atomic<bool> raised = false;
};
inline thread_local std::shared_ptr<StopFlag> adopted_stop_flag;

/// Runs `work` without the GIL. Ctrl-C, or the thread's stop flag, interrupts it.
template <class Work>
auto released(Work work) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds interval(50);
  const WithoutGil release;
  const InterruptScope scope([next = Clock::now() + interval, interval]() mutable {
    if (adopted_stop_flag) {
      if (adopted_stop_flag->raised) throw std::runtime_error("the computation was stopped");
    } else if (Clock::now() > next && Py_IsInitialized()) {
      const WithGil acquire;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      next = Clock::now() + interval;
    }
  });
  return work();
}

template <class T>
py::array_t<T> to_array(const std::vector<T>& values) {
  return py::array_t<T>(py::ssize_t(values.size()), values.data());
}

/// A copy, by rows.
template <class Matrix>
Array<typename Matrix::Scalar> to_table(const Matrix& matrix) {
  const auto transposed = typename Matrix::PlainObject(matrix).transpose().reshaped().eval();
  return Array<typename Matrix::Scalar>({matrix.rows(), matrix.cols()}, transposed.data());
}

/// A copy of an array with rows, which must have the matrix's shape.
template <class Matrix>
Matrix to_matrix(const Array<Complex>& table) {
  if (table.size() != Matrix::SizeAtCompileTime) throw std::invalid_argument("wrong shape");
  return Matrix::Map(table.data()).transpose();
}

/// entry(n, scattered, incident) for n = −top … top, as (scattered wave, incident wave, n).
Array<Complex> to_blocks(const Medium& host, int top, const auto& entry) {
  Array<Complex> values({host.wave_types(), host.wave_types(), 2 * top + 1});
  Complex* next = values.mutable_data();
  for (const Wave scattered : host.waves()) {
    for (const Wave incident : host.waves()) {
      for (int n = -top; n <= top; ++n) *next++ = entry(n, scattered, incident);
    }
  }
  return values;
}

/// A getter that gives a vector member as an array.
template <class Class, class T>
auto array_of(std::vector<T> Class::* member) {
  return [member](const Class& self) { return to_array(self.*member); };
}

template <class T>
std::vector<T> to_vector(const Array<T>& values) {
  return {values.data(), values.data() + values.size()};
}

/// Copies of a Python object come and go without the GIL, so they share one reference.
inline std::shared_ptr<py::object> shared(py::object object) {
  return {new py::object(std::move(object)), [](py::object* held) {
            const WithGil acquire;
            delete held;
          }};
}

/// A Python function that the core may call and copy without the GIL.
template <class Result>
auto callback(py::function function) {
  return [held = shared(std::move(function))](auto argument) {
    const WithGil acquire;
    return (*held)(argument).template cast<Result>();
  };
}

inline std::vector<Point> to_points(const Array<double>& pairs) {
  std::vector<Point> points(pairs.size() / 2);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {pairs.data()[2 * i], pairs.data()[2 * i + 1]};
  return points;
}

}  // namespace meanwave::bindings
