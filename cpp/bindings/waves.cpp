#include "common.hpp"
#include "meanwave/sampling/coherent_wave.hpp"
#include "meanwave/sampling/wave_fit.hpp"

namespace meanwave::bindings {

/// Ring sums cross as arrays of shape (columns, rings).
void bind_waves(py::module_& module) {
  py::class_<WaveSampler>(module, "WaveSampler")
      .def(py::init([](const Ensemble& ensemble, double radius, int rings, int modes, int order,
                       double tolerance, int stream) {
             return released([&] {
               return std::make_unique<WaveSampler>(ensemble, Rings{radius, rings, modes},
                                                    Fidelity{order, false, tolerance}, stream);
             });
           }),
           "ensemble"_a, py::kw_only(), "radius"_a, "rings"_a, "modes"_a, "order"_a, "tolerance"_a,
           "stream"_a)
      .def("sample", [](const WaveSampler& sampler, long index) {
        const ComplexMatrix sums = released([&] { return sampler.sample(index); });
        return Array<Complex>({sums.cols(), sums.rows()}, sums.data());
      });
  py::class_<WaveFit>(module, "WaveFit")
      .def_readonly("wavenumber", &WaveFit::wavenumber)
      .def_property_readonly("left_out", array_of(&WaveFit::left_out))
      .def_readonly("misfit", &WaveFit::misfit)
      .def_readonly("noise", &WaveFit::noise);
  module.def(
      "fit_wave",
      [](const Array<Complex>& sums, int rings, Complex guess) {
        std::vector<ComplexMatrix> groups;
        for (int g = 0; g < sums.shape(0); ++g)
          groups.push_back(ComplexMatrix::Map(sums.data(g), sums.shape(2), sums.shape(1)));
        return released([&] { return fit_wave(groups, rings, guess); });
      },
      "groups"_a, py::kw_only(), "rings"_a, "guess"_a);
}

}  // namespace meanwave::bindings
