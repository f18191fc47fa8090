#include "common.hpp"
#include "meanwave/signals/synthesis.hpp"

namespace meanwave::bindings {

void bind_signals(py::module_& module) {
  py::class_<Pulse>(module, "Pulse")
      .def(py::init([](double start, double step, const Array<double>& values) {
        return Pulse{start, step, to_vector(values)};
      }))
      .def("spectrum", [](const Pulse& pulse, const Array<double>& omega) {
        const RealVector frequencies = to_vector(omega);
        return to_array(released([&] { return pulse.spectrum(frequencies); }));
      });
  module.def(
      "synthesise",
      [](const py::function& response, const Pulse& pulse, const Array<double>& spectrum_sizes,
         const Array<double>& times, double tolerance, int most_frequencies, int threads) {
        const SynthesisProblem problem{pulse,     to_vector(spectrum_sizes), to_vector(times),
                                       tolerance, most_frequencies,          threads};
        const auto in_python = [&](const RealVector& omega) -> ComplexMatrix {
          const py::gil_scoped_acquire acquire;
          const Array<Complex> rows = response(to_array(omega));
          return ComplexMatrix::Map(rows.data(), rows.size() / length(omega), length(omega))
              .transpose();
        };
        const auto [values, omega, error] =
            released([&] { return synthesise(problem, in_python); });
        return py::make_tuple(Array<double>({values.cols(), values.rows()}, values.data()),
                              to_array(omega), error);
      },
      "response"_a, "pulse"_a, "spectrum_sizes"_a, "times"_a, py::kw_only(), "tolerance"_a,
      "most_frequencies"_a, "threads"_a);
}

}  // namespace meanwave::bindings
