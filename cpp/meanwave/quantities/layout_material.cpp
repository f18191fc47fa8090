#include "meanwave/quantities/layout_material.hpp"

#include <tuple>

namespace meanwave {
namespace {

constexpr int representative_species = 4, density_harmonics = 8;
/// The theory, which only gives the first guess, is asked at no higher a volume fraction.
constexpr double densest_guess = 0.7;
/// Fitted to the scatter between layouts, which benchmarks/layout_errors.py prints.
constexpr double speckle_factor = 2;
/// The k* r beyond which the difference of the two weights fades as 1/(k* r). The property with
/// the ring weight also varies with the arrangement, which the factor allows for. Both were
/// chosen on the tuned cases of benchmarks/layout_errors.py.
constexpr double largest_long_wave_kr = 4, arrangement_factor = 1.15;

/// For each kind of particle, what a unit number density adds to k*² in Foldy's estimate.
ComplexVector strengths_of(const Cluster& cluster, Wave wave) {
  const int order = isolated_order(cluster.particles, cluster.host, 1e-3);
  ComplexVector strengths;
  for (const Particle& particle : cluster.particles) {
    const Response response(particle, cluster.host, order);
    Complex forward = 0;
    for (int n = -order; n <= order; ++n) forward += response.t(n, wave, wave).value();
    strengths.push_back(-4.0 * imaginary_unit * forward);
  }
  return strengths;
}

/// dk*/d ln 𝔫, and the part of it that has the ring weight.
struct Slopes {
  Complex whole, ring;
};

// The property with the central weight is 1 + Δ times the host's, where Δ is in proportion to 𝔫.
Slopes slopes_of(const Cluster& cluster, Wave wave, double radius, Complex guess) {
  constexpr double fewer = 0.05;
  const Material thinner = representative_material(cluster, wave, radius, 1 - fewer);
  const Complex whole = (guess - first_guesses(thinner, wave)[0]) / fewer,
                k = cluster.host.wavenumber_of(wave);
  const int n = cluster.host.is_solid();
  Complex delta = 0;
  for (int s = 0; const Response& response : thinner.responses(1)) {
    delta -= 4.0 * (1 + n) * imaginary_unit * response.t(n, wave, wave).value() / (k * k) *
             thinner.structure->density(s++) / (1 - fewer);
  }
  // Only a resonance takes 1 + Δ below the host's share of the area. The weights then matter
  // little.
  if (std::abs(1.0 + delta) < 0.9 * (1 - densest_guess)) return {whole, 0};
  return {whole, whole - guess / 2.0 * delta / (1.0 + delta)};
}

/// The variances of the two parts of one layout's k*.
///
/// A weighted mean varies from specimen to specimen as much as other smooth sums over the disc
/// differ from zero. Those have the weights (1 − x) x^(m/2) e^{imθ}, with a mean square of 1. A
/// particle counts by its area, and by Foldy's estimate for whatever it scatters beyond the mean
/// for that area.
Complex chance_variance(const Cluster& cluster, Wave wave, const WaveTrial& trial,
                        Complex wavenumber, Slopes slopes) {
  // The sums take the whole disc, since particles fluctuate more on a smaller scale.
  const double radius = trial.radius, fitted = radius - trial.rim;
  const Configuration& layout = cluster.configuration;
  const ComplexVector strengths = strengths_of(cluster, wave);
  const auto x = [&](int j) {
    return std::min(square(layout.positions[j].length() / radius), 1.0);
  };
  const auto weight = [&](int j) { return 2 * (1 - x(j)); };
  const auto area = [&](int j) { return square(cluster.particles[layout.kinds[j]].radius()); };
  double all_area = 0;
  Complex all_strength = 0;
  for (int j = 0; j < layout.size(); ++j)
    all_area += weight(j) * area(j), all_strength += weight(j) * strengths[layout.kinds[j]];
  if (all_area == 0) return 0;
  const Complex ring = arrangement_factor * slopes.ring /
                       std::hypot(1, std::abs(wavenumber) * fitted / largest_long_wave_kr);
  // The sums for the real and the imaginary part, and for the central and the ring weight.
  std::array<Eigen::Matrix2cd, density_harmonics> sums;
  sums.fill(Eigen::Matrix2cd::Zero());
  for (int j = 0; j < layout.size(); ++j) {
    const double share = area(j) / all_area;
    const Complex excess = strengths[layout.kinds[j]] - share * all_strength;
    const Complex of_ring = share * ring,
                  of_centre = share * slopes.whole - of_ring +
                              excess / (2 * pi * square(radius) * wavenumber);
    const Eigen::Matrix2cd shifts{{of_centre.real(), of_ring.real()},
                                  {of_centre.imag(), of_ring.imag()}};
    Complex term = 1 - x(j);
    for (int m = 1; m <= density_harmonics; ++m) {
      term *= std::sqrt(x(j)) * layout.positions[j].direction();
      sums[m - 1] += std::sqrt((m + 1) * (m + 2) * (m + 3) / 2.0) * term * shifts;
    }
  }
  const Eigen::Matrix2cd products{{1.8, 0.9}, {0.9, 1.2}};  // of the two weights, over the disc
  Complex variance = 0;
  for (const Eigen::Matrix2cd& sum : sums) {
    const Eigen::Matrix2cd power = sum * products * sum.adjoint();
    variance += Complex{power(0, 0).real(), power(1, 1).real()};
  }
  return variance * (square(radius / fitted) / density_harmonics);
}

}  // namespace

int count_within(const Configuration& layout, double radius) {
  return int(
      std::ranges::count_if(layout.positions, [&](Point at) { return at.length() < radius; }));
}

// Each species stands for an equal part of all the scattering, so that a few strong particles among
// weak ones are not missed.
Material representative_material(const Cluster& cluster, Wave wave, double radius, double share) {
  const RealVector all = radii_of(cluster.particles);
  RealVector sizes;
  for (const Complex strength : strengths_of(cluster, wave))
    sizes.push_back(std::max(std::abs(strength), 1e-200));
  std::vector<int> kinds = cluster.configuration.kinds;
  std::ranges::sort(kinds, {}, [&](int kind) { return std::tuple(sizes[kind], all[kind], kind); });
  RealVector running;
  for (const int kind : kinds)
    running.push_back(sizes[kind] + (running.empty() ? 0 : running.back()));
  const double part = running.back() / representative_species,
               density = count_within(cluster.configuration, radius) / (pi * square(radius));
  std::vector<Particle> particles;
  RealVector densities;
  double fraction = 0;
  for (int s = 0; s < representative_species; ++s) {
    const int kind = kinds[std::ranges::lower_bound(running, (s + 0.5) * part) - running.begin()];
    particles.push_back(cluster.particles[kind]);
    densities.push_back(density * part / (sizes[kind] * length(kinds)));
    fraction += densities.back() * pi * square(all[kind]);
  }
  for (double& each : densities) each *= share * std::min(densest_guess / fraction, 1.0);
  return {cluster.host, particles,
          std::make_shared<Microstructure>(radii_of(particles), densities, 1)};
}

Complex error_from_amount(const std::vector<Cluster>& layouts, const WaveTrial& trial, Wave wave,
                          Complex guess) {
  const Slopes slopes = slopes_of(layouts[0], wave, trial.radius, guess);
  Complex variance = 0;
  for (const Cluster& cluster : layouts)
    variance += chance_variance(cluster, wave, trial, guess, slopes);
  // The harmonics have sixteen real parts, so they are as uncertain as the groups' scatter.
  return student_widening / length(layouts) *
         Complex{std::sqrt(variance.real()), std::sqrt(variance.imag())};
}

Complex error_from_speckle(Complex wavenumber, Complex host, double radius, int layouts) {
  const double scattered = std::max(wavenumber.imag() - host.imag(), 0.0);
  const double size = std::max(std::abs(wavenumber) * radius, speckle_factor);
  return Complex{1, 1} * (speckle_factor * scattered / (size * std::sqrt(double(layouts))));
}

}  // namespace meanwave
