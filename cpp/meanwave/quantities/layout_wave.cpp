#include "meanwave/quantities/layout_wave.hpp"

#include <numeric>
#include <utility>

#include "meanwave/base/errors.hpp"
#include "meanwave/quantities/layout_material.hpp"

namespace meanwave {
namespace {

constexpr int outline_directions = 64;
/// Within the rim, each group needs about this many particles for its own fit.
constexpr int fewest_per_group = 4;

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

/// Cuts the disc into a middle and seven sectors of equal area, none of which may be nearly empty.
void require_filled(const Configuration& layout, double radius) {
  std::array<int, 8> counts{};
  for (const Point at : layout.positions) {
    if (at.length() >= radius) continue;
    ++counts[8 * square(at.length() / radius) < 1 ? 7 : sector_of(at, 7)];
  }
  if (5 * 8 * std::ranges::min(counts) < std::max(count_within(layout, radius), 1)) {
    fail_with({"layout-not-filled", {}, {"cut out a part that is full, such as one tow"}},
              "a wavenumber needs particles that fill a disc, but this layout has a large empty ",
              "part within ", radius, " of its middle");
  }
}

/// Whether every particle is made of the host, to round-off.
bool is_transparent(const Cluster& cluster) {
  const int order = 2 + isolated_order(cluster.particles, cluster.host, 1e-3);
  return std::ranges::all_of(cluster.configuration.kinds, [&](int kind) {
    const Response response(cluster.particles[kind], cluster.host, order);
    const double size = std::abs(cluster.host.wavenumber) * cluster.particles[kind].radius();
    for (int n = 0; n <= order; ++n) {
      if (std::abs(response.strongest(n).value()) > 1e-13 * square(size)) return false;
    }
    return true;
  });
}

/// A uniform layout has more than a sixteenth of the particles within 2R inside R/2, since it ends
/// near R.
bool has_empty_middle(const Configuration& layout, double radius) {
  return 16 * count_within(layout, radius / 2) <= count_within(layout, 2 * radius);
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
    const auto sums = make_ring_sums(
        {host, particles, amounts, {2 * extent, 1e6}, /*strengthens_monopoles=*/true}, wave, level,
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

LayoutWave layout_wavenumber(std::vector<Cluster> layouts, Wave wave, double rtol, int threads) {
  double radius = INFINITY;
  for (Cluster& cluster : layouts) radius = std::min(radius, centre_layout(cluster.configuration));
  if (layouts.empty() || !(radius > 0))
    fail("a wavenumber needs layouts whose particles fill an area");
  // A hollow layout has no density from which to guess, and would seem merely too small.
  for (const Cluster& cluster : layouts) {
    if (has_empty_middle(cluster.configuration, radius))
      require_filled(cluster.configuration, radius);
  }
  if (std::ranges::all_of(layouts, is_transparent)) return {{layouts[0].host.wavenumber_of(wave)}};
  const Material material = representative_material(layouts[0], wave, radius);
  const TrialMaker maker(material, wave, first_guesses(material, wave), rtol);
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
  const Level coarsest = maker.level(radius, /*stream=*/0, /*step=*/-1, CoherentWave::groups);
  const Complex from_amount =
      error_from_amount(layouts, coarsest.trial.value(), wave, maker.guesses[0]);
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
    ComplexVector wavenumbers = maker.guesses;
    wavenumbers[0] = trial.whole_fit;
    const Anisotropy anisotropy = anisotropy_of(
        layouts, wave, wavenumbers, std::abs(error / trial.whole_fit), coarsest, threads);
    return {{trial.estimate.value, error, left, radius, level.order, length(layouts),
             std::abs(error) <= tolerance, holds_one_wave(level, maker.guesses, 3 * tolerance)},
            anisotropy};
  }
}

}  // namespace meanwave
