#include "meanwave/quantities/layout_wave.hpp"

#include <numeric>
#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/quantities/wave_trial.hpp"

namespace meanwave {
namespace {

constexpr int outline_directions = 64, standing_species = 4, density_harmonics = 8;
/// Within the rim, each group needs about this many particles for its own fit.
constexpr int fewest_per_group = 4;
/// The theory, which only gives the first guess, is asked at no higher a volume fraction.
constexpr double densest_guess = 0.7;
/// Fitted to the scatter between layouts of hard, slow, resonant and glass particles.
constexpr double speckle_factor = 2;

/// Moves the layout's middle to the origin. Returns the radius of the largest disc about it that
/// stays within the layout's outline.
double centre_layout(Configuration& layout) {
  Point middle;
  for (const Point at : layout.positions)
    middle.x += at.x / layout.size(), middle.y += at.y / layout.size();
  for (Point& at : layout.positions) at = at - middle;
  double radius = INFINITY;
  for (int i = 0; i < outline_directions; ++i) {
    const Complex unit = std::polar(1.0, 2 * pi * i / outline_directions);
    double furthest = 0;
    for (const Point at : layout.positions)
      furthest = std::max(furthest, at.x * unit.real() + at.y * unit.imag());
    radius = std::min(radius, furthest);
  }
  return radius;
}

int count_within(const Configuration& layout, double radius) {
  return int(
      std::ranges::count_if(layout.positions, [&](Point at) { return at.length() < radius; }));
}

/// Cuts the disc into a middle and seven sectors of equal area, none of which may be nearly empty.
void require_filled(const Configuration& layout, double radius) {
  std::array<int, 8> counts{};
  for (const Point at : layout.positions) {
    if (at.length() >= radius) continue;
    const int sector = int((std::arg(at.direction()) / (2 * pi) + 1) * 7) % 7;
    ++counts[8 * square(at.length() / radius) < 1 ? 7 : sector];
  }
  if (5 * 8 * std::ranges::min(counts) < count_within(layout, radius)) {
    fail("a wavenumber needs particles that fill a disc, but this layout has a large empty part ",
         "within ", radius, " of its middle; cut out a part that is full");
  }
}

/// The relative variance of the area that the particles cover, as a sample of their material. The
/// area varies from specimen to specimen as much as its smooth parts vary around the disc.
double covered_variance(const Cluster& cluster, double radius) {
  ComplexVector harmonics(density_harmonics + 1);
  for (int j = 0; j < cluster.configuration.size(); ++j) {
    const Point at = cluster.configuration.positions[j];
    Complex term = square(cluster.particles[cluster.configuration.kinds[j]].radius()) *
                   std::max(1 - square(at.length() / radius), 0.0);
    for (Complex& harmonic : harmonics) harmonic += term, term *= at.direction();
  }
  double power = 0;
  for (int m = 1; m <= density_harmonics; ++m) power += std::norm(harmonics[m] / harmonics[0]);
  return power / density_harmonics;
}

/// A material of a few of the layout's particles, at this share of its density.
Material standing_for(const Cluster& cluster, double radius, double share = 1) {
  const RealVector all = radii_of(cluster.particles);
  std::vector<int> kinds = cluster.configuration.kinds;
  std::ranges::sort(kinds, {}, [&](int kind) { return std::pair(all[kind], kind); });
  std::vector<Particle> particles;
  double area = 0;
  for (int s = 0; s < standing_species; ++s) {
    particles.push_back(
        cluster.particles[kinds[(Long{2} * s + 1) * length(kinds) / (2 * standing_species)]]);
    area += pi * square(particles.back().radius()) / standing_species;
  }
  const double density = std::min(
      count_within(cluster.configuration, radius) / (pi * square(radius)), densest_guess / area);
  const RealVector densities(standing_species, share * density / standing_species);
  return {cluster.host, particles,
          std::make_shared<Microstructure>(radii_of(particles), densities, 1)};
}

/// The error of k* from the chance amount of particles.
Complex error_from_amount(const std::vector<Cluster>& layouts, double radius, Wave wave,
                          Complex guess) {
  constexpr double fewer = 0.05;
  const Complex slope =
      (guess - first_guesses(standing_for(layouts[0], radius, 1 - fewer), wave)[0]) / fewer;
  double variance = 0;
  for (const Cluster& cluster : layouts) variance += covered_variance(cluster, radius);
  return slope * std::sqrt(variance) / double(layouts.size());
}

/// The error from the chance arrangement. What is scattered is a sum over about (kR)² speckles.
Complex error_from_speckle(Complex wavenumber, Complex host, double radius, int layouts) {
  const double scattered = std::max(wavenumber.imag() - host.imag(), 0.0);
  const double size = std::max(std::abs(wavenumber) * radius, speckle_factor);
  return Complex{1, 1} * (speckle_factor * scattered / (size * std::sqrt(double(layouts))));
}

/// Solves every layout, and gives the level their sectors as its groups.
void fill_level(Level& level, const std::vector<Cluster>& layouts, Wave wave, int threads) {
  const WaveTrial& trial = level.trial.value();
  Rings rings = rings_of(trial);
  rings.sectors = int(level.groups) / std::gcd(int(level.groups), length(layouts));
  for (const auto& [host, particles, configuration] : layouts) {
    RealVector amounts(particles.size());
    for (const int kind : configuration.kinds) ++amounts[kind];
    const double extent = configuration.extent(radii_of(particles));
    const SystemSize size{.count = double(configuration.size()),
                          .modes = trial.modes + 1,
                          .kr = host.largest_wavenumber() * extent,
                          .is_round = are_round(particles),
                          .mean_order = level.order / 2.0,
                          .wave_types = host.wave_types()};
    size.require_room(level, /*with_solutions=*/true);
    const auto sums = make_ring_sums({host, particles, amounts, {2 * extent, 1e6}}, wave, level,
                                     rings, trial.tolerance, threads);
    Eigen::VectorXcd values;
    sums->measure(configuration, *make_system(sums->scene(), level), values);
    Batch batch{Moments()};
    for (const auto sector :
         values.reshaped(values.size() / rings.sectors, rings.sectors).colwise())
      batch.samples.emplace_back(sector.begin(), sector.end());
    level.absorb(batch);
  }
}

}  // namespace

SampledWave layout_wavenumber(std::vector<Cluster> layouts, Wave wave, double rtol, int threads) {
  double radius = INFINITY;
  for (Cluster& cluster : layouts) radius = std::min(radius, centre_layout(cluster.configuration));
  if (layouts.empty() || !(radius > 0))
    fail("a wavenumber needs layouts whose particles fill an area");
  const Material material = standing_for(layouts[0], radius);
  const TrialMaker maker(material, wave, first_guesses(material, wave), rtol);
  if (!maker.scatters()) return {maker.host};
  int inner = 0;
  for (const Cluster& cluster : layouts)
    inner += count_within(cluster.configuration, radius - maker.rim);
  if (radius < 3 * maker.rim || inner < fewest_per_group * CoherentWave::groups) {
    fail("the layout is too small for a wavenumber: it must fill a disc of radius ", 3 * maker.rim,
         " with ", fewest_per_group * CoherentWave::groups,
         " particles away from its rim, but fills one of ", radius, " with ", inner);
  }

  for (const Cluster& cluster : layouts) require_filled(cluster.configuration, radius);

  const bool has_sectors = length(layouts) % CoherentWave::groups != 0;
  const Complex from_amount = error_from_amount(layouts, radius, wave, maker.guesses[0]);
  Complex coarse;
  for (int step = -1;; ++step) {
    Level level = maker.level(radius, /*stream=*/0, step, CoherentWave::groups);
    fill_level(level, layouts, wave, threads);
    const WaveTrial trial = fitted_trial(level, maker.guesses);
    const Complex left =
        TrialMaker::truncation_left(std::exchange(coarse, trial.whole_fit), trial.whole_fit);
    const double tolerance = rtol * std::abs(trial.whole_fit);
    const Complex shared = in_quadrature(
        from_amount, error_from_speckle(trial.whole_fit, maker.host, radius, length(layouts)));
    const Complex noise = in_quadrature(trial.estimate.error, has_sectors ? shared : 0);
    if (step < 0 || !TrialMaker::is_settled(left, std::max(tolerance, std::abs(noise)), step))
      continue;
    const Complex error = in_quadrature(noise, left);
    return {trial.estimate.value,
            error,
            left,
            radius,
            level.order,
            length(layouts),
            std::abs(error) <= tolerance,
            holds_one_wave(level, maker.guesses, 3 * tolerance)};
  }
}

}  // namespace meanwave
