#include "meanwave/cluster/cluster.hpp"

#include "common.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/cluster/gradient.hpp"
#include "meanwave/cluster/local_density.hpp"
#include "meanwave/enclosure/enclosure.hpp"
#include "solution.hpp"

namespace meanwave::bindings {
namespace {

ClusterOptions make_options(std::optional<int> order, Solver solver,
                            std::optional<double> tolerance, int threads, bool always_pivot) {
  return {.order = order,
          .threads = threads,
          .pivoting = always_pivot ? Pivoting::always : Pivoting::when_needed,
          .checks_overlap = false,
          .solver = solver,
          .tolerance = tolerance.value_or(cluster_tolerance),
          .is_tolerance_given = tolerance.has_value()};
}

ClusterSolution solve_t_matrix(const Cluster& cluster, const ClusterOptions& options, int modes) {
  const ClusterTMatrix result = released([&] { return cluster_t_matrix(cluster, modes, options); });
  const py::array_t<Complex, py::array::f_style> values(
      {result.values.rows(), result.values.cols()}, result.values.data());
  return solution_of(values, result.truncation, result.pivoted);
}

/// With a row for each source.
ClusterSolution by_source(const ClusterFields& found) {
  return solution_of(
      Array<Complex>({found.values.cols(), found.values.rows()}, found.values.data()),
      found.truncation);
}

ClusterSolution solve_field(const Cluster& cluster, ClusterOptions options,
                            const std::vector<Incident>& sources, const Array<double>& points,
                            bool is_total) {
  options.judges_total_field = is_total;
  return by_source(
      released([&] { return cluster_fields(cluster, sources, to_points(points), options); }));
}

void bind_solved_cluster(py::module_& module) {
  using Sources = const std::vector<Incident>&;
  py::class_<SolvedCluster>(module, "SolvedCluster")
      .def(py::init([](const Cluster& cluster, const ClusterOptions& options) {
        return released([&] { return std::make_unique<SolvedCluster>(cluster, options); });
      }))
      .def_property_readonly("bytes", &SolvedCluster::bytes)
      .def_property_readonly(
          "summary", [](const SolvedCluster& self) { return solution_of({}, self.truncation()); })
      .def(
          "fields",
          [](const SolvedCluster& self, Sources sources, const Array<double>& points, int threads) {
            return by_source(
                released([&] { return self.fields(sources, to_points(points), threads); }));
          })
      .def(
          "far_fields",
          [](const SolvedCluster& self, Sources sources, const Array<double>& angles, int threads) {
            return by_source(
                released([&] { return self.far_fields(sources, to_vector(angles), threads); }));
          })
      .def("coefficients",
           [](const SolvedCluster& self, Sources sources, int threads) {
             return by_source(released([&] { return self.coefficients(sources, threads); }));
           })
      .def("local_density",
           [](const SolvedCluster& self, const Array<double>& points, double noise, int threads) {
             const LocalDensity found =
                 released([&] { return local_density(self, to_points(points), noise, threads); });
             const ComplexVector values(found.values.begin(), found.values.end());
             return std::pair(solution_of(to_array(values), found.truncation),
                              found.unknown_points);
           })
      .def("gradient", [](const SolvedCluster& self, Sources sources, const Array<double>& points,
                          const Array<Complex>& weights, int threads) {
        const ComplexMatrix columns =
            ComplexMatrix::Map(weights.data(), weights.size() / length(sources), length(sources));
        const Gradient found = released(
            [&] { return field_gradient(self, sources, to_points(points), columns, threads); });
        return by_source({found.values.cast<Complex>(), found.truncation});
      });
}

}  // namespace

void bind_cluster(py::module_& module) {
  module.attr("CLUSTER_TOLERANCE") = cluster_tolerance;
  py::class_<Overlap>(module, "Overlap")
      .def_readonly("first", &Overlap::first)
      .def_readonly("second", &Overlap::second)
      .def_readonly("distance", &Overlap::distance)
      .def_readonly("contact", &Overlap::contact);
  py::class_<Configuration>(module, "Configuration")
      .def(py::init([](const Array<double>& positions, std::vector<int> kinds, RealVector angles) {
             return Configuration{to_points(positions), std::move(kinds), std::move(angles)};
           }),
           "positions"_a, "kinds"_a, "angles"_a = py::tuple())
      .def("repeated",
           [](Configuration cell, const Array<double>& lattice) {
             const std::vector<Point> vectors = to_points(lattice);
             cell.repeat({vectors.at(0), vectors.at(1)});
             return cell;
           })
      .def("repeated_along_y",
           [](Configuration row, double period) {
             row.repeat(period);
             return row;
           })
      .def_property_readonly("zone",
                             [](const Configuration& cell) {
                               const CellLattice zone = cell.lattice.value().reciprocal();
                               const Point vectors[] = {zone.first(), zone.second()};
                               return py::array_t<double>({2, 2}, &vectors[0].x);
                             })
      .def_property_readonly("cell_area",
                             [](const Configuration& cell) { return cell.lattice.value().area(); })
      .def_readonly("period", &Configuration::period)
      .def_readonly("angles", &Configuration::angles)
      .def_readonly("kinds", &Configuration::kinds)
      .def_property_readonly("positions",
                             [](const Configuration& self) {
                               return py::array_t<double>(
                                   {self.size(), 2},
                                   reinterpret_cast<const double*>(self.positions.data()));
                             })
      .def("overlaps",
           [](const Configuration& self, const RealVector& radii) {
             return released([&] { return self.overlaps(radii); });
           })
      .def("require_no_overlap", [](const Configuration& self, const RealVector& radii) {
        released([&] { self.require_no_overlap(radii); });
      });

  py::class_<ClusterSolution>(module, "ClusterSolution")
      .def_readonly("values", &ClusterSolution::values)
      .def_readonly("order", &ClusterSolution::order)
      .def_readonly("truncation_error", &ClusterSolution::truncation_error)
      .def_readonly("compression_error", &ClusterSolution::compression_error)
      .def_readonly("rounding_error", &ClusterSolution::rounding_error)
      .def_readonly("pivoted", &ClusterSolution::pivoted);
  py::native_enum<Solver>(module, "Solver", "enum.Enum")
      .value("auto", Solver::automatic)
      .value("dense", Solver::dense)
      .value("hierarchical", Solver::hierarchical)
      .finalize();
  py::class_<ClusterOptions>(module, "ClusterOptions")
      .def(py::init(&make_options), py::kw_only(), "order"_a, "solver"_a, "tolerance"_a,
           "threads"_a, "always_pivot"_a = false)
      .def_readonly("tolerance", &ClusterOptions::tolerance)
      .def_property_readonly("tolerated_error", &ClusterOptions::tolerated_error)
      .def_readonly("is_tolerance_given", &ClusterOptions::is_tolerance_given);
  py::class_<Cluster>(module, "Cluster")
      .def(py::init<Fluid, std::vector<Particle>, Configuration>())
      .def("t_matrix", solve_t_matrix, "options"_a, py::kw_only(), "modes"_a)
      .def("field", solve_field);
  bind_solved_cluster(module);

  py::class_<Enclosure, Body, std::shared_ptr<Enclosure>>(module, "Enclosure")
      .def(py::init([](const Cluster& contents, double radius, const Surround& surround,
                       const ClusterOptions& options) {
        return released(
            [&] { return std::make_shared<Enclosure>(contents, radius, surround, options); });
      }))
      .def_property_readonly("order", [](const Enclosure& self) { return self.truncation().order; })
      .def_property_readonly("truncation_error",
                             [](const Enclosure& self) { return self.truncation().error; })
      .def_property_readonly("compression_error", [](const Enclosure& self) {
        return self.truncation().compression_error;
      });
}

}  // namespace meanwave::bindings
