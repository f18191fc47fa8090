#include "common.hpp"
#include "meanwave/dispersion/branches.hpp"
#include "meanwave/dispersion/bulk_model.hpp"
#include "meanwave/dispersion/classical.hpp"
#include "meanwave/dispersion/paper_error.hpp"
#include "meanwave/structure/percus_yevick.hpp"
#include "meanwave/structure/stealthy.hpp"
#include "meanwave/transport/radiative_transfer.hpp"

namespace meanwave::bindings {
namespace {

void bind_structure(py::module_& module) {
  py::class_<CorrelationTable>(module, "CorrelationTable")
      .def(py::init<RealVector, RealVector>())
      .def_readonly("r", &CorrelationTable::r)
      .def_readonly("g", &CorrelationTable::g);
  py::class_<Microstructure, std::shared_ptr<Microstructure>>(module, "Microstructure")
      .def(py::init([](RealVector radii, RealVector densities, double separation,
                       const std::vector<CorrelationTable>& tables) {
        return released(
            [&] { return std::make_shared<Microstructure>(radii, densities, separation, tables); });
      }))
      .def_property_readonly("realisable", &Microstructure::realisable)
      .def_property_readonly("reach", &Microstructure::reach)
      .def("structure_factor",
           [](const Microstructure& structure, const RealVector& q) {
             const RealVector alike(structure.species(), 1);
             return to_array(released([&] { return structure.structure_factor(q, alike); }));
           })
      .def("g", [](const Microstructure& structure, int s, int t, RealVector r) {
        const PairCorrelation& pair = structure.pair(s, t);
        for (double& value : r) value = value < pair.contact() ? 0 : 1 + pair.excess(value);
        return to_array(r);
      });
  module.def("percus_yevick",
             [](const RealVector& radii, const RealVector& densities, double separation) {
               return released([&] { return percus_yevick(radii, densities, separation); });
             });
  module.def("stealthy_wavenumber", stealthy_wavenumber, "chi"_a, py::kw_only(), "density"_a);
  module.def(
      "stealthy_correlation",
      [](double chi, double density, double contact) {
        return released([&] { return stealthy_correlation(chi, density, contact); });
      },
      "chi"_a, py::kw_only(), "density"_a, "contact"_a);
  module.def(
      "correlation_from_structure_factor",
      [](const RealVector& q, const RealVector& factor, double density, double contact) {
        return released(
            [&] { return correlation_from_structure_factor(q, factor, density, contact); });
      },
      "q"_a, "factor"_a, py::kw_only(), "density"_a, "contact"_a);
}

Complex classical_at_order(const Material& material, std::optional<int> order, Estimate estimate,
                           Wave wave) {
  return released([&] {
    return classical_wavenumber(
        material, order.value_or(isolated_order(material.particles, material.host, 1e-16)),
        estimate, wave);
  });
}

}  // namespace

void bind_dispersion(py::module_& module) {
  bind_structure(module);
  py::native_enum<Parity>(module, "Parity", "enum.Enum")
      .value("even", Parity::even)
      .value("odd", Parity::odd)
      .finalize();
  py::native_enum<Model>(module, "Model", "enum.Enum")
      .value("effective_wave", Model::effective_wave)
      .value("monopole", Model::monopole)
      .value("boundary_layer", Model::boundary_layer)
      .value("pairs", Model::pairs)
      .value("dressed_pairs", Model::dressed_pairs)
      .value("screened_pairs", Model::screened_pairs)
      .value("auto", Model::automatic)
      .finalize();
  py::native_enum<Estimate>(module, "Estimate", "enum.Enum")
      .value("foldy", Estimate::foldy)
      .value("waterman_truell", Estimate::waterman_truell)
      .value("linton_martin", Estimate::linton_martin)
      .finalize();
  py::class_<Root>(module, "Root")
      .def_readonly("wavenumber", &Root::wavenumber)
      .def_readonly("parity", &Root::parity)
      .def_readonly("wave", &Root::wave);
  py::class_<Roots>(module, "Roots")
      .def_readonly("roots", &Roots::roots)
      .def_readonly("order", &Roots::order);
  py::class_<LongWave>(module, "LongWave")
      .def_readonly("density", &LongWave::density)
      .def_readonly("modulus", &LongWave::modulus)
      .def_readonly("shear_modulus", &LongWave::shear_modulus);

  py::class_<TransportRates::Into>(module, "RatesInto")
      .def_readonly("scattering", &TransportRates::Into::scattering)
      .def_readonly("backscatter", &TransportRates::Into::backscatter);
  py::class_<TransportRates>(module, "TransportRates")
      .def_readonly("into", &TransportRates::into)
      .def_readonly("scattering", &TransportRates::scattering)
      .def_readonly("absorption", &TransportRates::absorption)
      .def_readonly("anisotropy", &TransportRates::anisotropy)
      .def("diffuse_shares", [](const TransportRates& rates, double depth, double angle) {
        const DiffuseShares shares = released([&] { return diffuse_shares(rates, depth, angle); });
        return std::pair(shares.reflected, shares.transmitted);
      });

  module.def("coupled_transport_lengths", coupled_transport_lengths);

  py::class_<Material>(module, "Material")
      .def(py::init<Fluid, std::vector<Particle>, std::shared_ptr<Microstructure>>())
      .def(
          "roots",
          [](const Material& material, int count, std::optional<std::array<double, 4>> box,
             std::optional<int> order, Wave wave) {
            RootQuery query{.count = count, .order = order, .wave = wave};
            if (box) query.box = {(*box)[0], (*box)[1], (*box)[2], (*box)[3]};
            return released([&] { return find_roots(material, query); });
          },
          py::kw_only(), "how_many"_a, "box"_a, "order"_a, "wave"_a)
      .def("eigenvector",
           [](const Material& material, int order, const Root& root) {
             return to_array(released([&] { return eigenvector(material, order, root); }));
           })
      .def("classical", classical_at_order)
      .def(
          "model_root",
          [](const Material& material, Model model, Complex wavenumber, Parity parity, int order,
             bool is_order_given) {
            const Wave wave = wave_of(material.host, parity);
            const Complex k = material.host.wavenumber_of(wave);
            const Roots paper{{{wavenumber, (wavenumber - k) * (wavenumber + k), parity, wave}},
                              order};
            const BulkModel bulk(material, model, paper, is_order_given);
            return std::pair(bulk.roots.roots[0].wavenumber, bulk.errors[0]);
          },
          py::call_guard<WithoutGil>(), "model"_a, "wavenumber"_a, "parity"_a, py::kw_only(),
          "order"_a, "is_order_given"_a)
      .def("transport", transport_rates, py::call_guard<WithoutGil>())
      .def("long_wave", long_wave_limit);
  module.def("relative_errors", [](const ComplexVector& wavenumbers, const ComplexVector& errors) {
    std::vector<std::array<double, 2>> shares;
    for (int i = 0; i < length(wavenumbers); ++i)
      shares.push_back(relative_errors(wavenumbers[i], errors.at(i)));
    return shares;
  });
  module.def("trace_branches", [](py::function material_of, int order, const RealVector& omega,
                                  const std::vector<std::pair<Complex, Parity>>& waves,
                                  bool follows_first) {
    const MaterialAt material_at = callback<Material>(material_of);
    std::vector<Root> least;
    for (const auto& [wavenumber, parity] : waves) least.push_back({wavenumber, 0, parity});
    const Branches found =
        released([&] { return trace_branches(material_at, order, omega, least, follows_first); });
    return std::pair(found.changes, found.first);
  });
}

}  // namespace meanwave::bindings
