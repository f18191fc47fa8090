#include <array>

#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/base/limits.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/simd/dispatch.hpp"

using namespace meanwave;
using namespace meanwave::bindings;

namespace {

py::handle convergence_error, too_large_error;

/// Sets Python's error. The package makes the exception, as it does for its own errors.
void set_failure(py::handle type, const Failure& failure, const char* usual_kind) {
  constexpr std::array actions{"set", "raise", "lower", "advice", "call"};
  py::list remedies;
  for (const Remedy& remedy : failure.remedies) {
    remedies.append(py::make_tuple(actions.at(std::size_t(remedy.action)), remedy.before,
                                   remedy.name, py::tuple(py::cast(remedy.values))));
  }
  const std::string kind = failure.kind.empty() ? usual_kind : failure.kind;
  const py::object make = py::module_::import("meanwave._base.notices").attr("core_error");
  PyErr_SetObject(type.ptr(), make(type, kind, failure.cause, failure.size, remedies).ptr());
}

void translate_failure(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_failure(PyExc_ValueError, error.failure, "input");
  } catch (const ConvergenceError& error) {
    set_failure(convergence_error, error.failure, "convergence");
  } catch (const TooLargeError& error) {
    set_failure(too_large_error, error.failure, "memory");
  } catch (const std::bad_alloc&) {
    const Remedy remedy = "use fewer threads or workers, or a smaller problem";
    set_failure(too_large_error, {{}, {}, {remedy}, "the memory ran out"}, "memory");
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  convergence_error =
      py::exception<ConvergenceError>(module, "ConvergenceError", PyExc_RuntimeError).release();
  convergence_error.doc() = "A root or a solution was not found.";
  const py::tuple both =
      py::make_tuple(py::handle(PyExc_MemoryError), py::handle(PyExc_ValueError));
  too_large_error = py::exception<TooLargeError>(module, "TooLargeError", both).release();
  too_large_error.doc() =
      "A problem needs more memory than may be used. It is raised before allocating.";
  py::register_local_exception_translator(translate_failure);

  py::class_<GroupLimits>(module, "GroupLimits")
      .def_readonly("bytes", &GroupLimits::bytes)
      .def_readonly("cores", &GroupLimits::cores);
  module.def("group_limits", group_limits);
  module.def(
      "share_memory", [](int threads, int processes) { memory_sharers = {threads, processes}; },
      py::kw_only(), "threads"_a, "processes"_a);

  py::class_<StopFlag, std::shared_ptr<StopFlag>>(module, "StopFlag")
      .def(py::init())
      .def("adopt", [](std::shared_ptr<StopFlag> flag) { adopted_stop_flag = std::move(flag); })
      .def("set", [](StopFlag& flag) { flag.raised = true; });
  module.def("raise_if_stopped", [] { released(check_interrupt); });
  module.def("available_threads", available_threads);
  module.def("simd_levels", simd::available_levels,
             "Those of 'baseline', 'avx2', 'avx512' and 'neon' that this processor has.");
  module.def("simd_level", simd::level, "The name of the instruction set that the kernels use.");
  module.def("set_simd_level", simd::set_level, "level"_a,
             "Makes the kernels use `level`, one of simd_levels(), in this process.");

  bind_special(module);
  bind_particles(module);
  bind_cluster(module);
  bind_periodic(module);
  bind_statics(module);
  bind_dispersion(module);
  bind_cylinder(module);
  bind_packing(module);
  bind_sampling(module);
  bind_slab(module);
  bind_constants(module);
  bind_quantities(module);
  bind_costs(module);
  bind_signals(module);
}
