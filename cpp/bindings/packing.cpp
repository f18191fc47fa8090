#include "common.hpp"
#include "meanwave/packing/cells.hpp"
#include "meanwave/packing/layout_statistics.hpp"
#include "meanwave/packing/measure.hpp"
#include "meanwave/packing/tailored.hpp"

namespace meanwave::bindings {
namespace {

Packing from_python(const Filling& filling, py::function draw) {
  return {filling,
          [drawn = callback<Configuration>(draw)](std::uint64_t key, Configuration& configuration) {
            configuration = drawn(key);
          }};
}

/// Python's arrays are the transposes of the core's.
class PythonWaveSums final : public WaveSums {
 public:
  explicit PythonWaveSums(py::object sums) : sums_(shared(std::move(sums))) {}

  ComplexMatrix over_points(const RealVector& x, const RealVector& y,
                            const RealVector& weights) override {
    const WithGil acquire;
    const Array<Complex> sums =
        sums_->attr("over_points")(to_array(x), to_array(y), to_array(weights));
    return ComplexMatrix::Map(sums.data(), sums.shape(1), sums.shape(0));
  }

  ComplexVector over_waves(const ComplexMatrix& c) override {
    const WithGil acquire;
    const Array<Complex> values =
        sums_->attr("over_waves")(Array<Complex>({c.cols(), c.rows()}, c.data()));
    return {values.data(), values.data() + values.size()};
  }

 private:
  std::shared_ptr<py::object> sums_;
};

void bind_targets(py::module_& module) {
  py::class_<Mismatch>(module, "Mismatch")
      .def_readonly("correlation", &Mismatch::correlation)
      .def_readonly("structure_factor", &Mismatch::structure_factor);

  py::class_<PackingTarget>(module, "PackingTarget")
      .def(py::init([](std::shared_ptr<Microstructure> structure, double edge, py::object maker) {
             const auto make = [maker = shared(maker)](int top_m,
                                                       int top_n) -> std::unique_ptr<WaveSums> {
               const WithGil acquire;
               py::object sums = (*maker)(top_m, top_n);
               if (sums.is_none()) return direct_wave_sums(top_m, top_n);
               return std::make_unique<PythonWaveSums>(std::move(sums));
             };
             return PackingTarget{structure, edge, make};
           }),
           "structure"_a, py::kw_only(), "stealthy_wavenumber"_a, "fast_sums"_a)
      .def("mismatch", [](const PackingTarget& target, const Filling& filling) {
        return released([&] { return try_target(filling, target); });
      });
}

void bind_windows(py::module_& module) {
  using Pair = std::array<double, 2>;
  py::class_<Window>(module, "Window")
      .def_readonly("depth", &Window::depth)
      .def_readonly("spacing", &Window::spacing)
      .def_readonly("empty_share", &Window::empty_share);
  module.def("elliptical_window", [](Pair centre, Pair axes, double points) {
    return elliptical_window({{centre[0], centre[1]}, {axes[0], axes[1]}}, points);
  });
  module.def("found_window", [](const Array<double>& positions, Pair centre, Pair axes) {
    const std::vector<Point> points = to_points(positions);
    const Ellipse ellipse{{centre[0], centre[1]}, {axes[0], axes[1]}};
    return released([&] { return found_window(points, ellipse); });
  });
  module.def("polygon_window", [](const Array<double>& positions, const Array<double>& corners) {
    const std::vector<Point> points = to_points(positions), vertices = to_points(corners);
    const auto draw = [&](const PixelGrid& grid) { return Region::of_polygon(grid, vertices); };
    return released([&] { return given_window(points, Bounds::of(vertices), draw); });
  });
  module.def("function_window", [](const Array<double>& positions, const Array<double>& corners,
                                   const py::function& is_inside) {
    const std::vector<Point> points = to_points(positions), vertices = to_points(corners);
    const auto draw = [&](const PixelGrid& grid) {
      RealVector x, y;
      for (int i = 0; i < grid.size(); ++i)
        x.push_back(grid.centre(i).x), y.push_back(grid.centre(i).y);
      const WithGil acquire;
      const RealVector answers = to_vector(Array<double>(is_inside(to_array(x), to_array(y))));
      return Region(grid, [&](int i) { return answers.at(i) != 0; });
    };
    return released([&] { return given_window(points, Bounds::of(vertices), draw); });
  });
}

void bind_layout_statistics(py::module_& module) {
  bind_windows(module);
  py::class_<LayoutStatistics>(module, "LayoutStatistics")
      .def(py::init([](const Array<double>& positions, const Window& window,
                       std::array<double, 2> r, std::array<double, 2> q, int bins) {
             const std::vector<Point> points = to_points(positions);
             const Bins of_r{r[0], r[1], bins}, of_q{q[0], q[1], bins};
             return released([&] {
               return window.region ? layout_statistics(points, *window.region, of_r, of_q)
                                    : layout_statistics(points, window.ellipse, of_r, of_q);
             });
           }),
           "positions"_a, "window"_a, py::kw_only(), "r"_a, "q"_a, "bins"_a);
  module.def("mean_structure", [](const std::vector<LayoutStatistics>& layouts) {
    const MeasuredStructure mean = released([&] { return mean_structure(layouts); });
    const auto if_any = [](const RealVector& errors) -> py::object {
      return errors.empty() ? py::object(py::none()) : to_array(errors);
    };
    return py::dict("number_density"_a = mean.density, "g"_a = to_array(mean.g),
                    "s"_a = to_array(mean.s), "g_stderr"_a = if_any(mean.g_error),
                    "s_stderr"_a = if_any(mean.s_error));
  });
  module.def(
      "binned_correlation", [](const Microstructure& structure, double from, double to, int bins) {
        return to_array(released([&] { return binned_correlation(structure, {from, to, bins}); }));
      });
}

}  // namespace

void bind_packing(py::module_& module) {
  py::class_<Strip>(module, "Strip")
      .def(py::init<double, double>(), py::kw_only(), "thickness"_a, "period"_a);
  py::class_<Filling>(module, "Filling")
      .def(py::init<RealVector, RealVector, double, double, Profile, std::optional<Strip>>(),
           py::kw_only(), "radii"_a, "densities"_a, "radius"_a, "separation"_a, "profile"_a,
           "strip"_a = py::none());
  py::native_enum<PackingKind>(module, "PackingKind", "enum.Enum")
      .value("window", PackingKind::window)
      .value("equilibrium", PackingKind::equilibrium)
      .value("paper", PackingKind::paper)
      .value("confined", PackingKind::confined)
      .finalize();
  bind_targets(module);
  bind_layout_statistics(module);
  py::class_<Packing>(module, "Packing")
      .def("quickest", [](const Packing& packing) { return packing.quickest(true); })
      .def(py::init(py::overload_cast<const Filling&, PackingKind>(make_packing)))
      .def(py::init(py::overload_cast<const Filling&, const PackingTarget&>(make_packing)))
      .def(py::init(&from_python))
      .def_readonly("has_known_density", &Packing::has_known_density)
      .def_readonly("cost", &Packing::cost)
      .def("in_cells", cell_packing)
      .def("draw",
           [](Packing packing, std::uint64_t seed, std::uint64_t index) {
             Configuration configuration;
             const std::uint64_t key = packing.key(seed, 0, index);
             released([&] { packing.draw(key, configuration); });
             configuration.turn_at_random(key);
             return configuration;
           })
      .def(
          "measure_counts",
          [](const Packing& packing, std::uint64_t seed, int samples) {
            return released([&] { return measure_counts(packing, seed, samples); });
          },
          py::kw_only(), "seed"_a, "samples"_a)
      .def(
          "measure_correlations",
          [](const Packing& packing, std::uint64_t seed, int samples, double reach, int bins,
             py::function advance) {
            const Progress progress = callback<void>(advance);
            return released([&] {
              return measure_correlations(packing, seed, samples, reach, bins, progress);
            });
          },
          py::kw_only(), "seed"_a, "samples"_a, "reach"_a, "bins"_a, "progress"_a);
}

}  // namespace meanwave::bindings
