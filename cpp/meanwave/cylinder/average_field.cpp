#include "meanwave/cylinder/average_field.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/averaged_kernel.hpp"
#include "meanwave/cylinder/zernike.hpp"
#include "meanwave/linalg/thin_product.hpp"
#include "meanwave/particles/interior.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The transforms of √|Tₙ| wₙ, as (q, n ≥ 0).
ComplexMatrix particle_spectra(const Response& response, Complex k, const SpectralGrid& grid) {
  const InteriorIntegrand interior(response, k, grid.highest);
  WideVector strengths;
  std::vector<ComplexMatrix> integrands;
  for (int n = 0; n <= response.order(); ++n) {
    strengths.push_back(response.strength(n));
    integrands.push_back(interior.values.col(n));
  }
  ComplexMatrix spectra = outgoing_spectra(k, response.particle().radius(), grid, strengths);
  const auto inside = hankel_transforms(grid.q, interior.radii, integrands);
  for (int n = 0; n <= response.order(); ++n) spectra.col(n) += inside[n];
  return spectra;
}

/// The mean scattered field of each mode at some radii, as (mode, radius).
ComplexMatrix radial_profiles(const Cylinder& cylinder, const CylinderSolution& solution,
                              const SpectralGrid& grid, const RealVector& radii) {
  const Channels channels{cylinder.material.species(), solution.order};
  const int count = length(solution.sources), rows = int(solution.sources[0].rows());
  const std::vector<Response> responses = cylinder.material.responses(channels.order);
  std::vector<ComplexMatrix> spectra(count, ComplexMatrix::Zero(length(grid.q), 1));
  constexpr int modes_per_product = 12;  // every other one, so that they have one parity
  RealMatrix image;
  for (int s = 0; s < channels.species; ++s) {
    const ComplexMatrix particle =
        grid.weights.asDiagonal() * particle_spectra(responses[s], cylinder.k(), grid) / (2 * pi);
    const auto tables = Zernike{cylinder.centre_radius(s), rows}.transforms(grid.q);
    const ThinProduct transforms[] = {ThinProduct(tables[0]), ThinProduct(tables[1])};
    // Orders ±n share a spectrum, and one product serves several modes while it is in the cache.
    for (int n = 0; n <= channels.order; ++n) {
      for (int first = 0; first < count; first += first % 2 == 0 ? 1 : 2 * modes_per_product - 1) {
        check_interrupt();
        ComplexMatrix sources(rows, std::min(modes_per_product, (count - first + 1) / 2));
        for (int j = 0; j < sources.cols(); ++j) {
          const ComplexMatrix& source = solution.sources[first + 2 * j];
          sources.col(j) = source.col(channels(s, n));
          if (n > 0) sources.col(j) += source.col(channels(s, -n));
        }
        transforms[Zernike::parity(first - n)].apply(split_columns(sources), image);
        for (int j = 0; j < sources.cols(); ++j) {
          Complex* spectrum = spectra[first + 2 * j].data();
          for (int i = 0; i < length(grid.q); ++i) {
            spectrum[i] += Complex{image(i, 2 * j), image(i, 2 * j + 1)} * particle(i, n);
          }
        }
      }
    }
  }
  const auto fields = hankel_transforms(radii, grid.q, spectra);
  ComplexMatrix profiles(count, length(radii));
  for (int mode = 0; mode < count; ++mode) profiles.row(mode) = fields[mode].transpose();
  return profiles;
}

/// Σ cₙ Zₙ e^{inθ}, where term(n, sign) is c_{sign·n} Zₙ and Z₋ₙ = (−1)ⁿ Zₙ.
template <class Term>
Complex sum_harmonics(int top, Complex direction, Term term) {
  Complex sum = term(0, 1), turn = direction;
  for (int n = 1; n <= top; ++n, turn *= direction) {
    sum += term(n, 1) * turn + alternating(n) * term(n, -1) * std::conj(turn);
  }
  return sum;
}

ComplexVector contents_field(const Cylinder& cylinder, const CylinderSolution& solution,
                             const Source& source, std::span<const Point> points) {
  if (points.empty() || solution.sources.empty()) return ComplexVector(points.size());
  const int top = length(solution.sources) - 1;
  const double wave = std::max(std::abs(cylinder.k()), std::abs(solution.wavenumber));
  // The field has a kink at each particle's surface; 40/a₁₂ resolves its mean to about 1e-3.
  const SpectralGrid grid(cylinder, 2 * wave + 40 / cylinder.structure().typical_contact());
  const PanelGrid panels(graded_edges(0, cylinder.radius, 24 / grid.highest));
  // Fewer points than nodes are cheaper to evaluate than to interpolate.
  const bool interpolates = length(points) > panels.size();
  RealVector radii;
  for (const Point point : points) radii.push_back(std::max(point.length(), 1e-12 / grid.highest));
  const ComplexMatrix profiles =
      radial_profiles(cylinder, solution, grid, interpolates ? panels.nodes() : radii);
  const Harmonics incident = source.expansion(cylinder.k(), {}, top);

  ComplexVector values;
  Eigen::VectorXcd radial(top + 1);
  for (const Point point : points) {
    if (values.size() % 1024 == 0) check_interrupt();
    if (interpolates) {
      const auto [first, weights] = panels.stencil(point.length());
      radial.setZero();
      for (int i = 0; i < PanelGrid::points; ++i) radial += weights[i] * profiles.col(first + i);
    } else {
      radial = profiles.col(length(values));
    }
    values.push_back(sum_harmonics(top, point.direction(), [&](int n, int sign) {
      return (incident[sign * n] * radial[n]).value();
    }));
  }
  return values;
}

int modes_for_wave(double k, double radius, const Source& source) {
  const double size = k * radius;
  // On the rim, mode N adds about J_N(kR), and (R/distance)ᴺ for a point source.
  const bool has_points = std::isfinite(source.clearance({}));
  int modes = source.planes.empty() && source.beams.empty() && !has_points
                  ? 0
                  : significant_orders(size + 2 * std::cbrt(size));
  if (has_points) {
    // Down to e⁻¹⁶, unless J_N would underflow first.
    const double decay = std::log(source.clearance({}) / radius);
    const WideVector ladder =
        bessel_j(size, std::max(modes, int(std::min(16 / decay, size + 150))));
    while (modes + 1 < length(ladder) && std::abs(ladder[modes + 1].value()) > 1e-120) ++modes;
  }
  for (const Source::Mode& mode : source.modes) modes = std::max(modes, std::abs(mode.order));
  return modes;
}

}  // namespace

int modes_for_source(const Medium& host, double radius, const Incident& incident) {
  int modes = 0;
  for (const Wave wave : host.waves()) {
    Source source = incident.waves[wave];
    for (const Incident::Force& force : incident.forces)
      source.monopoles.push_back({force.position, 1});
    modes = std::max(modes, modes_for_wave(host.largest_wavenumber(), radius, source));
  }
  return modes;
}

// At long waves, particles answer a field's first or second derivatives. So the modes 0 and 1 are
// no measure of what is scattered, and a mode counts by its second derivative.
double omitted_share(const Medium& host, double radius, const Incident& incident, int modes) {
  const int top = modes_for_source(host, radius, incident);
  const Potentials regular = incident.expansion(host, {}, top);
  double held = 0, omitted = 0;
  for (const Wave wave : host.waves()) {
    const WideVector sizes = bessel_j(host.wavenumber_of(wave) * radius, top);
    for (int n = -top; n <= top; ++n) {
      if (std::abs(n) < 2) continue;
      double& largest = std::abs(n) > modes ? omitted : held;
      const double steepness =
          square(std::max(std::abs(n) / (1 + host.largest_wavenumber() * radius), 1.0));
      largest =
          std::max(largest, steepness * std::abs((regular[wave][n] * sizes[std::abs(n)]).value()));
    }
  }
  return omitted > 0 ? omitted / held : 0;
}

ComplexVector exterior_field(const Medium& host, const ModeBlocks& t, int top,
                             const Incident& incident, std::span<const Point> points) {
  if (points.empty()) return {};
  const Potentials regular = incident.expansion(host, {}, top);
  Potentials outgoing(host.wave_types(), Harmonics(top));
  for (const Wave to : host.waves()) {
    for (const Wave from : host.waves()) {
      for (int n = -top; n <= top; ++n) outgoing[to][n] += regular[from][n] * t(n, to, from);
    }
  }
  return field_of_outgoing(host, outgoing, points);
}

ComplexVector interior_field(const Cylinder& cylinder, const CylinderSolution& solution,
                             const Source& source, std::span<const Point> points) {
  const Wall::Contents contents =
      std::bind_front(contents_field, std::cref(cylinder), std::cref(solution));
  if (!cylinder.surround) return contents(source, points);
  const Wall wall = cylinder.wall(length(solution.t) - 1);
  const WallWaves waves =
      wall.waves(solution.inner_t, source.expansion(wall.outer_k(), {}, wall.modes()));
  return wall.scattered(source, waves, points, contents);
}

ComplexVector mean_field(const Cylinder& cylinder, ModelOptions options, const Incident& incident,
                         std::span<const Point> points) {
  const Surround outside = cylinder.surround.value_or(Surround{cylinder.material.host});
  const double radius = outside.outer_radius(cylinder.radius);
  const auto is_inside = [&](Point point) { return point.length() < radius * (1 - 1e-12); };
  std::vector<Point> inner, outer;
  for (const Point point : points) (is_inside(point) ? inner : outer).push_back(point);

  options.modes = modes_for_source(outside.fluid, radius, incident);
  options.with_sources = !inner.empty();
  const CylinderSolution solution = effective_t_matrix(cylinder, options).solution;
  const ModeBlocks t = std::bind_front(&CylinderSolution::t_between, &solution);
  const ComplexVector within =
                          interior_field(cylinder, solution, incident.waves[pressure_wave], inner),
                      beyond = exterior_field(outside.fluid, t, options.modes, incident, outer);
  ComplexVector values;
  auto next_within = within.begin(), next_beyond = beyond.begin();
  for (const Point point : points) {
    auto& next = is_inside(point) ? next_within : next_beyond;
    for (int component = 0; component < outside.fluid.wave_types(); ++component)
      values.push_back(*next++);
  }
  return values;
}

}  // namespace meanwave
