#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/simd/dispatch.hpp"

using namespace meanwave;
using namespace meanwave::bindings;

PYBIND11_MODULE(_core, module) {
  py::register_exception<ConvergenceError>(module, "ConvergenceError", PyExc_RuntimeError);
  py::register_exception<TooLargeError>(
      module, "TooLargeError",
      py::make_tuple(py::handle(PyExc_MemoryError), py::handle(PyExc_ValueError)));

  py::class_<StopFlag, std::shared_ptr<StopFlag>>(module, "StopFlag")
      .def(py::init())
      .def("adopt", [](std::shared_ptr<StopFlag> flag) { adopted_stop_flag = std::move(flag); })
      .def("set", [](StopFlag& flag) { flag.raised = true; });
  module.def("available_threads", available_threads);
  module.def("simd_levels", simd::available_levels);
  module.def("simd_level", simd::level);
  module.def("set_simd_level", simd::set_level);

  bind_special(module);
  bind_particles(module);
  bind_cluster(module);
  bind_dispersion(module);
  bind_cylinder(module);
  bind_packing(module);
  bind_sampling(module);
}
