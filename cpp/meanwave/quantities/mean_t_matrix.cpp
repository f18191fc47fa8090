#include "meanwave/quantities/mean_t_matrix.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/contact_pair.hpp"
#include "meanwave/quantities/cylinder_quantity.hpp"
#include "meanwave/quantities/diagonal.hpp"
#include "meanwave/sampling/sampler.hpp"
#include "meanwave/sampling/strata.hpp"
#include "meanwave/solvers/standing_waves.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

std::unique_ptr<Measurement> MeanTMatrix::measurement(const Ensemble& ensemble, const Run&,
                                                      const Level& level) const {
  return std::make_unique<Diagonal>(ensemble, level, modes_);
}

ControlVariate MeanTMatrix::control(const Run& run) const {
  if (run.control_mix.empty()) return {};
  return [modes = modes_,
          mixed = Control(ensemble_, run.control_order, modes_).mixed(run.control_mix)](
             const Configuration& configuration, Eigen::VectorXcd& values) {
    values.resize(modes + 1);
    mixed.evaluate(configuration, values.data());
  };
}

bool MeanTMatrix::is_scalar() const { return values_per_mode(ensemble_.host) == 1; }

MeanTMatrix::Traits MeanTMatrix::traits() const {
  const int values = values_per_mode(ensemble_.host) * (modes_ + 1);
  if (!is_scalar()) return {.values = values, .judged = values};
  return {.values = values, .judged = values, .scale = Scale::own, .starts_high = true};
}

OrderReader MeanTMatrix::order_reader() const {
  if (!nests_orders()) return {};
  return [](System& system, int order, Eigen::VectorXcd& values) {
    read_diagonal(system.form_diagonal(order), values);
  };
}

Strata MeanTMatrix::strata(const Goal& goal) const {
  const Fidelity usual = ensemble_.exact_fidelity(/*order=*/2, modes_);
  return choose_strata(ensemble_, goal, size(usual, nullptr).seconds(usual));
}

// Contacts pay from so many particles and this volume fraction, if few species share their table.
bool MeanTMatrix::suits_contacts() const {
  constexpr double least_count = 60, least_fraction = 0.2;
  constexpr int most_species = 4;
  const Filling& filling = ensemble_.filling();
  if (!nests_orders() || filling.species() > most_species || filling.mean_count() < least_count)
    return false;
  const int order = finest_contact_order(least_sampled_contact_order, 0);
  const Scene scene(ensemble_.host, ensemble_.particles, order,
                    {.largest = filling.radius, .count = 0});
  double fraction = 0;
  for (int s = 0; s < filling.species(); ++s) {
    for (int n = 1; n <= order; ++n) {
      if (scene.kernel->is_resonant(s, n) || scene.responses[s].strongest(n).is_zero())
        return false;
    }
    fraction += filling.densities[s] * pi * square(filling.radii[s]);
  }
  return fraction >= least_fraction;
}

// Every factor in the kernels must stay well inside the range of a float.
bool MeanTMatrix::suits_single_precision() const {
  constexpr double least_ka = 1e-4;         // the Hankel table's coefficients grow as (ka)⁻⁵
  constexpr double most_ka = 8;             // the ladder's scale grows as (ka)ⁿ/n!
  constexpr double most_kr = 1e3;           // a position's rounding is then a phase of 1e-4
  constexpr double most_nepers = 10;        // in a lossy host, waves span exp(2R Im k)
  constexpr double weakest_border = 1e-12;  // its square must not underflow
  if (!nests_orders()) return false;
  const Filling& filling = ensemble_.filling();
  const Complex k = ensemble_.host.wavenumber;
  const auto [smallest, largest] = std::ranges::minmax(filling.radii);
  const double kr = std::abs(k) * filling.radius;
  const double weakest = modes_ > kr ? std::abs(bessel_j(kr, modes_).back().value()) : 1e-2;
  return std::abs(k) * smallest > least_ka && std::abs(k) * largest < most_ka && kr < most_kr &&
         k.imag() * filling.radius < most_nepers &&
         weakest * std::abs(k) * smallest > weakest_border;
}

int MeanTMatrix::standing_modes(int order) const {
  const double radius = ensemble_.filling().radius;
  if (!suits_single_precision() ||
      !suits_standing_waves(
          Scene(ensemble_.host, ensemble_.particles, order, {.largest = radius, .count = 0})))
    return 0;
  return standing_modes_for(ensemble_.host.wavenumber.real() * radius, modes_);
}

std::optional<Control> MeanTMatrix::control_features(int order) const {
  if (!is_scalar()) return {};
  return Control(ensemble_, order, modes_);
}

std::optional<Resonances> MeanTMatrix::resonances(int order, const RealVector& tolerances) const {
  if (!is_scalar()) return {};
  return Resonances(ensemble_, order, std::min(tolerances[0], tolerances[std::min(modes_, 1)]));
}

int plain_order(const Ensemble& ensemble, const Goal& goal, int threads) {
  if (goal.order) return *goal.order;
  return MeanTMatrix(ensemble, /*modes=*/4).plan({.samples = goal.samples}, threads).order();
}

Run monte_carlo(const Ensemble& ensemble, const Goal& goal, int threads) {
  MeanTMatrix quantity(ensemble, goal.modes);
  Goal by_modes = goal;
  by_modes.block = values_per_mode(ensemble.host);
  return sample_to_goal(quantity, by_modes, threads);
}

}  // namespace meanwave
