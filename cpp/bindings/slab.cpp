#include "common.hpp"
#include "meanwave/dispersion/wave_curve.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/slab/laminate.hpp"
#include "meanwave/slab/slab_field.hpp"

namespace meanwave::bindings {
namespace {

/// A boundary layer is refined for each angle. One effective wave serves them all.
py::dict solve_slab(const Slab& slab, const SlabOptions& options, const RealVector& angles) {
  const bool is_refined = options.model == Model::boundary_layer || !slab.profile.is_uniform();
  std::unique_ptr<SlabWaves> model;
  ComplexMatrix waves(4, length(angles));
  RealMatrix errors(2, length(angles));
  int order = 0;
  double discretisation = 0;
  released([&] {
    for (int i = 0; i < length(angles); ++i) {
      check_interrupt();
      const Complex beta = slab.outside().wavenumber_of(options.wave) * std::sin(angles[i]);
      if (!model || is_refined) model = make_slab_waves(slab, options, beta);
      const auto [r, t, converted_r, converted_t] = model->response(beta);
      const auto [of_r, of_t] = model->response_errors(beta);
      waves.col(i) << r, t, converted_r, converted_t;
      errors.col(i) << of_r, of_t;
      order = std::max(order, model->order());
      discretisation = std::max(discretisation, model->discretisation_error());
    }
  });
  py::dict found("reflection_error_estimate"_a = to_table(errors.row(0)),
                 "transmission_error_estimate"_a = to_table(errors.row(1)),
                 "wavenumber_error"_a = model->wavenumber_error(),
                 "reflection"_a = to_table(waves.row(0)), "transmission"_a = to_table(waves.row(1)),
                 "wavenumber"_a = model->wavenumber(), "order_by_frequency"_a = order,
                 "discretisation_error"_a = discretisation);
  if (slab.outside().is_solid()) {
    found["converted_reflection"] = to_table(waves.row(2));
    found["converted_transmission"] = to_table(waves.row(3));
  }
  return found;
}

py::dict solve_laminate(const Laminate& laminate, const SlabOptions& options,
                        const RealVector& angles) {
  ComplexMatrix waves(length(angles), 7);
  RealMatrix powers(length(angles), 2);
  const int order = released([&] {
    const Complex k = laminate.surround.wavenumber_of(options.wave);
    std::optional<LaminateWaves> model;
    int highest = 0;
    for (int i = 0; i < length(angles); ++i) {
      check_interrupt();
      const Complex beta = k * std::sin(angles[i]);
      if (!model || options.model == Model::boundary_layer) model.emplace(laminate, options, beta);
      highest = std::max(highest, model->order());
      const LaminateResponse found = model->response(beta);
      waves.row(i) << found.reflected.transpose(), found.transmitted.transpose(),
          found.transmission;
      powers.row(i) << found.reflected_power, found.transmitted_power;
    }
    return highest;
  });
  return py::dict("reflected_waves"_a = to_table(waves.leftCols(3)),
                  "transmitted_waves"_a = to_table(waves.middleCols(3, 3)),
                  "transmission"_a = to_table(waves.col(6)),
                  "total_reflection"_a = to_table(powers.col(0)),
                  "total_transmission"_a = to_table(powers.col(1)), "order_by_frequency"_a = order);
}

/// A row for each unit vector in `directions`.
Array<Complex> speeds_along(const Array<Complex>& stiffness, Complex density, Complex axial_density,
                            const Array<double>& directions) {
  const auto matrix = to_matrix<Stiffness>(stiffness);
  const auto along = Eigen::Matrix3Xd::Map(directions.data(), 3, directions.size() / 3);
  ComplexMatrix speeds(along.cols(), 3);
  released([&] {
    for (int i = 0; i < along.cols(); ++i) {
      if (i % 1024 == 0) check_interrupt();
      speeds.row(i) = plane_wave_speeds(matrix, density, axial_density, along.col(i));
    }
  });
  return to_table(speeds);
}

void bind_laminate(py::module_& module) {
  module.attr("LEAST_AXIAL_SHARE") = least_axial_share;
  module.def("plane_wave_speeds", speeds_along);
  py::class_<Ply>(module, "Ply")
      .def_static("solid",
                  [](const Array<Complex>& stiffness, Complex density, Complex axial_density,
                     double thickness, double angle) {
                    const auto matrix = to_matrix<Stiffness>(stiffness);
                    return Ply{UniformMedium(matrix, density, axial_density, angle), thickness};
                  })
      .def_static(
          "fluid",
          [](const Array<Complex>& density, Complex modulus, double thickness, double angle) {
            const auto matrix = to_matrix<Eigen::Matrix2cd>(density);
            return Ply{UniformMedium(matrix, modulus), thickness, angle};
          })
      .def_static("random", [](const Slab& slab, std::optional<Slab> antiplane, double angle) {
        return Ply{RandomPly{slab, std::move(antiplane)}, slab.thickness, angle};
      });
  py::class_<HalfSpace>(module, "HalfSpace").def(py::init<Medium, Complex>());
  py::class_<Laminate>(module, "Laminate")
      .def(py::init<std::vector<Ply>, std::vector<int>, HalfSpace, std::optional<HalfSpace>,
                    double>())
      .def("solve", solve_laminate)
      .def("field", [](const Laminate& laminate, const SlabOptions& options, const Incident& source,
                       const Array<double>& points) {
        const auto make = [&](Complex beta) {
          return std::make_unique<LaminateWaves>(laminate, options, beta);
        };
        return to_array(released([&] {
          return plate_field(laminate.extent(), make, source.waves[pressure_wave],
                             to_points(points));
        }));
      });
}

template <class T>
T from_fields(const py::tuple& saved, T value, auto fields) {
  int i = 0;
  std::apply(
      [&](auto&... field) { ((field = saved[i++].cast<std::decay_t<decltype(field)>>()), ...); },
      fields(value));
  return value;
}

/// Pickles a struct by the members that `fields` ties together.
template <class T>
auto pickled_by(auto fields) {
  return py::pickle(
      [fields](const T& value) {
        return py::tuple(py::cast(fields(value), py::return_value_policy::copy));
      },
      [fields](const py::tuple& saved) { return from_fields(saved, T{}, fields); });
}

void bind_wave_curve(py::module_& module) {
  py::class_<WaveNode>(module, "WaveNode").def(pickled_by<WaveNode>([](auto& node) {
    return std::tie(node.omega, node.values, node.sensitivities, node.errors, node.corrections);
  }));
  py::class_<WaveCurve>(module, "WaveCurve")
      .def(py::init([](Model model, std::optional<int> order, double thickness, double duration,
                       const Array<double>& omega, const Array<double>& allowed) {
             return WaveCurve{
                 model, order, {thickness, duration}, to_vector(omega), to_vector(allowed)};
           }),
           "model"_a, "order"_a, py::kw_only(), "thickness"_a, "duration"_a, "omega"_a, "allowed"_a)
      .def(pickled_by<WaveCurve>([](auto& curve) {
        return std::tie(curve.model, curve.order, curve.exposure.thickness, curve.exposure.duration,
                        curve.omega, curve.allowed, curve.nodes, curve.misses);
      }))
      .def_readonly("misses", &WaveCurve::misses)
      .def_property_readonly("is_settled", &WaveCurve::is_settled)
      .def("wanted", &WaveCurve::wanted)
      .def("solve",
           [](const WaveCurve& curve, const Material& material, double omega) {
             return released([&] { return curve.solve(material, omega); });
           })
      .def("add", &WaveCurve::add);
}

}  // namespace

void bind_slab(py::module_& module) {
  bind_wave_curve(module);
  py::class_<SlabOptions>(module, "SlabOptions")
      .def(py::init<Model, std::optional<int>, double, int>(), "model"_a, py::kw_only(), "order"_a,
           "tolerance"_a, "wave"_a);
  py::class_<Slab>(module, "Slab")
      .def(py::init<Material, double, Profile, std::optional<Fluid>>())
      .def("take_waves",
           [](Slab& slab, const WaveCurve& curve, double omega) {
             slab.known_waves = released([&] { return curve.waves(slab.material, omega); });
           })
      .def("solve", solve_slab)
      .def("field", [](const Slab& slab, const SlabOptions& options, const Incident& source,
                       const Array<double>& points) {
        return to_array(released([&] {
          return slab_field(slab, options, source.waves[pressure_wave], to_points(points));
        }));
      });
  bind_laminate(module);
}

}  // namespace meanwave::bindings
