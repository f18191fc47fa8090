#include "meanwave/cluster/field.hpp"

#include <numeric>
#include <optional>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// With fewer particles or points than these, direct sums are quicker than trees.
constexpr int many_particles = 100, many_points = 2000;
/// fₙ/Tₙ may multiply the solution's error by this much.
constexpr double largest_amplification = 100;

bool divides_safely(const Response& response) {
  const WideVector excess = response.interior_excess(response.particle().radius() * 0.9);
  for (int n = 0; n <= response.order(); ++n) {
    if (!(std::abs((excess[n] / response.strength(n)).value()) < largest_amplification))
      return false;
  }
  return true;
}

}  // namespace

std::vector<Harmonics> incident_waves(const Scene<double>& scene,
                                      const Configuration& configuration, const Source& source) {
  std::vector<Harmonics> incident;
  for (int j = 0; j < configuration.size(); ++j) {
    if (j % 256 == 0) check_interrupt();
    if (source.clearance(configuration.positions[j]) <= scene.radii[configuration.kinds[j]]) {
      fail("a point source lies inside particle ", j, "; move it into the host");
    }
    incident.push_back(source.expansion(scene.k, configuration.positions[j], scene.order));
  }
  return incident;
}

ClusterField::ClusterField(const Scene<double>& scene, const Configuration& configuration,
                           const Source& source, std::vector<Harmonics> outgoing)
    : scene_(scene),
      configuration_(configuration),
      source_(source),
      outgoing_(std::move(outgoing)) {
  for (int j = 0; j < configuration.size(); ++j) {
    Wide scale = 1.0;  // (ka/2)ⁿ/n!
    for (int n = 0; n <= scene.order; ++n) {
      const Complex up = (outgoing_[j][n] / scale).value();
      const Complex down = n == 0 ? 0 : alternating(n) * (outgoing_[j][-n] / scale).value();
      amplitudes_.insert(amplitudes_.end(), {up + down, imaginary_unit * (up - down)});
      scale *= std::abs(scene.k) * scene.radii[configuration.kinds[j]] / (2 * (n + 1));
    }
  }
}

Harmonics ClusterField::exciting(int particle) const {
  const Response& response = scene_.responses[configuration_.kinds[particle]];
  if (configuration_.size() >= many_particles && divides_safely(response)) {
    Harmonics quotient = outgoing_[particle];
    for (int n = -scene_.order; n <= scene_.order; ++n) quotient[n] = quotient[n] / response.t(n);
    return quotient;
  }
  Harmonics sum = source_.expansion(scene_.k, configuration_.positions[particle], scene_.order);
  for (int j = 0; j < configuration_.size(); ++j) {
    if (j == particle) continue;
    const Point shift = configuration_.positions[particle] - configuration_.positions[j];
    add_translated(Translation::outgoing_to_regular, scene_.k, shift, outgoing_[j], sum);
  }
  return sum;
}

ComplexVector ClusterField::scattered(std::span<const Point> points, double tolerance,
                                      int threads) const {
  ComplexVector values(points.size());
  const auto finish = [&](Patch& patch) {
    add_near(patch);
    for (int p = 0; p < length(patch.indices); ++p) values[patch.indices[p]] = patch.values[p];
  };
  if (configuration_.size() >= many_particles && length(points) >= many_points) {
    sum_far_fields(scene_.k, configuration_, scene_.radii, outgoing_, points, tolerance, threads,
                   finish);
    return values;
  }
  constexpr int chunk = 1024;
  std::vector<int> counting(std::max(length(points), configuration_.size()));
  std::iota(counting.begin(), counting.end(), 0);
  parallel_for(round_up(length(points), chunk) / chunk, threads, [&](int index) {
    const int first = index * chunk, count = std::min(chunk, length(points) - first);
    Patch patch{std::span(counting).subspan(first, count),
                {&points[first], &points[first] + count},
                ComplexVector(count),
                {counting.begin(), counting.begin() + configuration_.size()}};
    finish(patch);
  });
  return values;
}

void ClusterField::add_interior(int particle, const Harmonics& exciting, Point offset,
                                Complex& value) const {
  const WideVector excess =
      scene_.responses[configuration_.kinds[particle]].interior_excess(offset.length());
  const Complex direction = offset.direction();
  Complex turn = 1;
  for (int n = 0; n <= scene_.order; ++n, turn *= direction) {
    value += (exciting[n] * excess[n]).value() * turn;
    if (n > 0) value += (exciting[-n] * excess[n]).value() * alternating(n) * std::conj(turn);
  }
}

void ClusterField::add_near(Patch& patch) const {
  const std::vector<Point>& points = patch.points;
  ComplexVector& values = patch.values;
  const int count = length(points), padded = round_up(count, simd::row_padding);
  const double scale = std::abs(scene_.k);
  RealVector x(padded), y(padded), real(padded), imag(padded);
  for (int p = 0; p < count; ++p) x[p] = scale * points[p].x, y[p] = scale * points[p].y;
  std::vector<int> in_cores;

  Rectangle bounds;
  for (const Point point : points) bounds.include(point);

  for (const int j : patch.near) {
    check_interrupt();
    const Point centre = configuration_.positions[j];
    const Response& response = scene_.responses[configuration_.kinds[j]];
    // A point on the surface, to rounding, belongs to the host.
    const double radius = response.particle().radius() * (1 - 1e-11);
    const simd::Radiation wave{
        scale * centre.x,
        scale * centre.y,
        scale * response.particle().radius(),
        scale * radius,
        scene_.order,
        reinterpret_cast<const double*>(&amplitudes_[2L * (scene_.order + 1) * j]),
        scene_.hankel.cells()};
    simd::kernels().radiate(wave, x.data(), y.data(), count, real.data(), imag.data());

    if (bounds.distance({centre, centre}) > response.particle().radius()) continue;
    std::optional<Harmonics> coefficients;
    for (int p = 0; p < count; ++p) {
      if (square(x[p] - wave.x) + square(y[p] - wave.y) >= square(wave.inside)) continue;
      const Point offset = points[p] - centre;
      if (response.particle().layers.empty() || offset.length() < response.particle().core_radius) {
        in_cores.push_back(p);
        continue;
      }
      if (!coefficients) coefficients = exciting(j);
      add_interior(j, *coefficients, offset, values[p]);
    }
  }
  for (int p = 0; p < count; ++p) values[p] += Complex{real[p], imag[p]};
  for (const int p : in_cores) values[p] = -source_.value(scene_.k, points[p]);
}

}  // namespace meanwave
