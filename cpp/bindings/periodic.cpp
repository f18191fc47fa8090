#include "common.hpp"
#include "meanwave/crystal/bands.hpp"
#include "meanwave/crystal/bloch_waves.hpp"
#include "meanwave/crystal/modes.hpp"
#include "meanwave/periodic/grating.hpp"
#include "solution.hpp"

namespace meanwave::bindings {
namespace {

using PlainPoint = std::pair<double, double>;

/// Each of the host and the kinds is a function of omega, or else what it is at omega = 1.
template <class Part>
std::function<Part(double)> at_any_frequency(const py::object& given) {
  if (py::isinstance<Part>(given)) return without_dispersion(given.cast<Part>(), 1);
  return callback<Part>(given);
}

std::unique_ptr<BandCounter> make_counter(const Configuration& configuration,
                                          const py::object& host,
                                          const std::vector<py::object>& kinds, double noise) {
  Crystal crystal{configuration, at_any_frequency<Medium>(host), {}, noise};
  for (const py::object& kind : kinds) crystal.kinds.push_back(at_any_frequency<Particle>(kind));
  return released([&] { return std::make_unique<BandCounter>(std::move(crystal)); });
}

py::tuple solve_grating(const Cluster& grating, const ClusterOptions& options, Wave wave,
                        double angle, bool all_orders_incident) {
  const GratingWaves found =
      released([&] { return grating_waves(grating, wave, angle, all_orders_incident, options); });
  ComplexMatrix waves(2 * found.reflected.rows(), found.reflected.cols());
  waves << found.reflected, found.transmitted;
  return py::make_tuple(solution_of(to_table(waves), found.truncation),
                        to_array(std::vector<int>(found.types.begin(), found.types.end())),
                        to_array(found.orders), to_array(found.powers));
}

}  // namespace

void bind_periodic(py::module_& module) {
  module.def("grating_waves", solve_grating);
  module.def("grating_field", [](const Cluster& grating, const ClusterOptions& options,
                                 const Incident& source, const Array<double>& points) {
    const auto [values, truncation] =
        released([&] { return grating_field(grating, source, to_points(points), options); });
    return solution_of(to_array(values), truncation);
  });
  module.def("bloch_waves", [](const Cluster& cell, const ClusterOptions& options, double angle,
                               int count, double noise) {
    const auto [values, truncation] =
        released([&] { return bloch_waves(cell, angle, count, noise, options); });
    return solution_of(to_array(values), truncation);
  });
  py::class_<BandCounter>(module, "BandCounter")
      .def(py::init(&make_counter))
      .def("bands",
           [](const BandCounter& self, const ClusterOptions& options, PlainPoint q, int first,
              int count) {
             const Bands found = released(
                 [&] { return find_bands(self, {q.first, q.second}, first, count, options); });
             return std::pair{
                 solution_of(to_array(ComplexVector(found.omega.begin(), found.omega.end())),
                             found.truncation),
                 found.resonant_order};
           })
      .def("count",
           [](const BandCounter& self, const ClusterOptions& options, PlainPoint q, double omega) {
             const CountedBands found =
                 released([&] { return count_bands(self, omega, {q.first, q.second}, options); });
             return std::pair{
                 solution_of(to_array(ComplexVector{double(found.below)}), found.truncation),
                 found.resonant_order};
           })
      .def("field", [](const BandCounter& self, PlainPoint q, int band, double omega, int order,
                       const Array<double>& points, int threads) {
        return to_array(released([&] {
          return mode_field(self, {q.first, q.second}, band, omega, order, to_points(points),
                            threads);
        }));
      });
}

}  // namespace meanwave::bindings
