#include "common.hpp"
#include "meanwave/signals/band.hpp"
#include "meanwave/signals/synthesis.hpp"
#include "meanwave/signals/traces.hpp"

namespace meanwave::bindings {

void bind_signals(py::module_& module) {
  py::class_<Pulse>(module, "Pulse")
      .def(py::init([](double start, double step, const Array<double>& values) {
        return Pulse{start, step, to_vector(values)};
      }))
      .def("spectrum_sizes",
           [](const Pulse& pulse) {
             return to_array(released([&] { return pulse.spectrum_sizes(); }));
           })
      .def("noise_onset", &Pulse::noise_onset, py::call_guard<WithoutGil>())
      .def("spectrum", [](const Pulse& pulse, const Array<double>& omega) {
        const RealVector frequencies = to_vector(omega);
        return to_array(released([&] { return pulse.spectrum(frequencies); }));
      });
  py::class_<Band>(module, "Band")
      .def(py::init([](const std::vector<Pulse>& pulses, double tolerance) {
        return released([&] { return Band(pulses, tolerance); });
      }))
      .def_property_readonly("low", &Band::low)
      .def_property_readonly("high", &Band::high)
      .def("size", py::vectorize(&Band::size));
  py::class_<Arrival>(module, "Arrival")
      .def_readonly("time", &Arrival::time)
      .def_readonly("height", &Arrival::height)
      .def_readonly("width", &Arrival::width)
      .def_readonly("is_kept", &Arrival::is_kept);
  py::class_<TraceFaults>(module, "TraceFaults")
      .def_readonly("is_cut", &TraceFaults::is_cut)
      .def_readonly("clipped", &TraceFaults::clipped)
      .def_readonly("arrivals", &TraceFaults::arrivals);
  py::class_<RecordedTrace>(module, "RecordedTrace")
      .def(py::init<Pulse, std::optional<Gate>>())
      .def("faults", &RecordedTrace::faults, py::call_guard<WithoutGil>());
  module.def("excess_over_neighbours", excess_over_neighbours);
  module.def("trace_ratio", [](const RecordedTrace& reference, const RecordedTrace& specimen,
                               std::optional<double> noise) {
    const TraceRatio ratio = released([&] { return trace_ratio(reference, specimen, noise); });
    return py::dict("omega"_a = to_array(ratio.omega), "logarithm"_a = to_array(ratio.logarithm),
                    "error"_a = to_array(ratio.error),
                    "usable"_a = py::array(py::cast(ratio.usable)),
                    "intercepts"_a = ratio.intercepts, "is_aliased"_a = ratio.is_aliased);
  });
  module.def(
      "synthesise",
      [](const py::function& response, const std::vector<Pulse>& pulses, const Array<double>& times,
         double tolerance, int most_frequencies, int threads) {
        const SynthesisProblem problem{pulses, to_vector(times), tolerance, most_frequencies,
                                       threads};
        const auto in_python = [&](const RealVector& omega) -> ComplexMatrix {
          const WithGil acquire;
          const Array<Complex> rows = response(to_array(omega));
          return ComplexMatrix::Map(rows.data(), rows.size() / length(omega), length(omega))
              .transpose();
        };
        const auto [values, omega, error] =
            released([&] { return synthesise(problem, in_python); });
        return py::make_tuple(Array<double>({values.cols(), values.rows()}, values.data()),
                              to_array(omega), error);
      },
      "response"_a, "pulses"_a, "times"_a, py::kw_only(), "tolerance"_a, "most_frequencies"_a,
      "threads"_a);
}

}  // namespace meanwave::bindings
