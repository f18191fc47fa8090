#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/base/limits.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/simd/dispatch.hpp"

using namespace meanwave;
using namespace meanwave::bindings;

PYBIND11_MODULE(_core, module) {
  py::register_exception<ConvergenceError>(module, "ConvergenceError", PyExc_RuntimeError).doc() =
      "A root or a solution was not found.";
  const py::tuple both =
      py::make_tuple(py::handle(PyExc_MemoryError), py::handle(PyExc_ValueError));
  py::register_local_exception<TooLargeError>(module, "TooLargeError", both).doc() =
      "A problem needs more memory than may be used. It is raised before allocating.";

  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(error);
    } catch (const std::bad_alloc&) {
      throw TooLargeError("the memory ran out; use fewer threads or workers, or a smaller problem");
    }
  });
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
             "Those of 'baseline', 'avx2' and 'avx512' that this processor has.");
  module.def("simd_level", simd::level, "The name of the instruction set that the kernels use.");
  module.def("set_simd_level", simd::set_level, "level"_a,
             "Makes the kernels use `level`, one of simd_levels(), in this process.");

  bind_special(module);
  bind_particles(module);
  bind_cluster(module);
  bind_dispersion(module);
  bind_cylinder(module);
  bind_packing(module);
  bind_sampling(module);
  bind_slab(module);
  bind_quantities(module);
  bind_signals(module);
}
