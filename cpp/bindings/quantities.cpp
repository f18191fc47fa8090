#include "common.hpp"
#include "meanwave/quantities/coherent_wave.hpp"
#include "meanwave/quantities/layout_wave.hpp"
#include "meanwave/quantities/mean_field.hpp"
#include "meanwave/quantities/mean_moduli.hpp"
#include "meanwave/quantities/mean_t_matrix.hpp"
#include "meanwave/quantities/single_samples.hpp"
#include "meanwave/quantities/slab_mean.hpp"
#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave::bindings {
namespace {

py::dict slab_columns(const SlabMean& quantity, const Run& run) {
  py::dict columns("total_transmission_by_sample"_a = to_array(quantity.total_transmissions(run)));
  const ComplexVector means = run.mean();
  const RealVector errors = run.standard_error(), of_real = run.standard_error(Moments::Part::real);
  const auto powers = quantity.diffuse_powers(run);
  for (int i = 0; i + 1 < length(means); ++i) {
    const std::string way = i % 2 == 0 ? "reflection" : "transmission";
    const std::string name = i < 2 ? way : "converted_" + way;
    columns[py::str(name)] = means[i];
    columns[py::str(name + "_stderr")] = errors[i];
    if (i >= 2) continue;
    columns[py::str(name + "_stderr_of_real")] = of_real[i];
    columns[py::str("diffuse_" + name)] = powers[i].mean;
    columns[py::str("diffuse_" + name + "_stderr")] = powers[i].standard_error;
  }
  return columns;
}

py::dict wave_columns(const SampledWave& wave) {
  return py::dict("wavenumber"_a = wave.wavenumber, "stderr"_a = std::abs(wave.error),
                  "stderr_of_real"_a = wave.error.real(), "truncation_shift"_a = wave.truncation,
                  "radius"_a = wave.radius, "order"_a = wave.order, "samples"_a = wave.samples,
                  "converged"_a = wave.converged, "is_one_wave"_a = wave.is_one_wave,
                  "size_matters"_a = wave.size_matters);
}

}  // namespace

void bind_quantities(py::module_& module) {
  py::class_<MeanTMatrix, Quantity>(module, "MeanTMatrix").def(py::init<Ensemble, int>());
  py::class_<SingleSamples, Quantity>(module, "SingleSamples").def(py::init<Ensemble, int>());
  py::class_<MeanField, Quantity>(module, "MeanField")
      .def(py::init(
          [](const Ensemble& ensemble, std::vector<Incident> sources, const Array<double>& points) {
            return std::make_unique<MeanField>(ensemble, std::move(sources), to_points(points));
          }));
  py::class_<MeanModuli, Quantity>(module, "MeanModuli")
      .def(py::init<Composite, Packing, std::uint64_t, std::optional<double>>());
  module.def("bias_errors", bias_errors);
  module.attr("USUAL_CELL_COUNT") = usual_cell_count;
  py::class_<LitPlate>(module, "LitPlate")
      .def(py::init<Fluid, std::optional<Fluid>, double, double, Wave, bool>(), "host"_a,
           "surround"_a, py::kw_only(), "thickness"_a, "beta"_a, "wave"_a, "is_interpolated"_a)
      .def_property_readonly("converted_flux_ratio", &LitPlate::converted_flux_ratio);
  py::class_<Periods>(module, "Periods")
      .def(py::init<LitPlate, double, double, std::optional<double>>(), "plate"_a, py::kw_only(),
           "contact"_a, "count"_a, "least"_a)
      .def_property_readonly("shortest", &Periods::shortest)
      .def_property_readonly("longest", &Periods::longest);
  py::class_<SlabMean, Quantity>(module, "SlabMean")
      .def(py::init<LitPlate, Ensemble, Periods>())
      .def(py::init<LitPlate, std::vector<Ensemble>>())
      .def("period_bias", &SlabMean::period_bias)
      .def("columns", slab_columns);
  module.attr("WAVE_GROUPS") = CoherentWave::groups;
  py::class_<CoherentWave, Quantity>(module, "CoherentWave")
      .def(py::init([](Material material, py::function packing_of, std::uint64_t seed, Wave wave) {
        return std::make_unique<CoherentWave>(std::move(material), callback<Packing>(packing_of),
                                              seed, wave);
      }))
      .def("columns", [](CoherentWave& quantity, const Run& run, const Goal& goal) {
        return wave_columns(released([&] { return quantity.outcome(run, goal); }));
      });
  module.def("layout_wavenumber",
             [](const std::vector<Cluster>& layouts, Wave wave, double rtol, int threads) {
               const LayoutWave found =
                   released([&] { return layout_wavenumber(layouts, wave, rtol, threads); });
               py::dict columns = wave_columns(found);
               columns["anisotropy"] = found.anisotropy.size;
               columns["fastest"] = found.anisotropy.fastest;
               return columns;
             });
}

}  // namespace meanwave::bindings
