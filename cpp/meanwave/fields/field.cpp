#include "meanwave/fields/field.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/scalar_kernel.hpp"
#include "meanwave/fields/displacement_sum.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// With fewer particles than this, a sum over all of them is cheap.
constexpr int many_particles = 100;
/// Every body needs its exciting field, so sums over pairs cost more than a solve much sooner.
constexpr int many_bodies = 10;

}  // namespace

ClusterField::ClusterField(const Scene& scene, const Configuration& configuration,
                           const Incident& source, std::span<const ComplexMatrix> solutions,
                           int side)
    : scene_(scene), configuration_(configuration), source_(source) {
  for (int j = 0; j < configuration.size(); ++j) {
    Eigen::VectorXcd& channels = channels_.emplace_back(
        Eigen::VectorXcd::Zero(channel_count(scene.host.wave_types(), scene.order)));
    channels.head(solutions[j].rows()) = solutions[j].col(side);
    Potentials own = to_outgoing(response(j), channels.head(solutions[j].rows()));
    for (const Wave wave : scene.host.waves()) outgoing_[wave].push_back(std::move(own[wave]));
  }
  for (const Response& response : scene.responses) {
    const Particle& particle = response.particle();
    reaches_.push_back(particle.body ? particle.body->reach() : particle.radius());
  }
  for (int j = 0; !scene.is_round && j < configuration.size(); ++j) {
    check_interrupt();
    felt_.push_back(body_of(j) ? turned(exciting(j), -configuration.angle(j)) : Harmonics());
  }
  for (int j = 0; j < configuration.size(); ++j) {
    if (body_of(j))
      outgoing_[pressure_wave][j] = turned(body_of(j)->scattered(felt_[j]), configuration.angle(j));
  }
}

Harmonics ClusterField::exciting(int particle) const {
  const Response& own = response(particle);
  const std::vector<Harmonics>& outgoing = outgoing_[pressure_wave];
  const Complex k = scene_.host.wavenumber;
  const Body* body = body_of(particle);
  if (configuration_.size() >= many_bodies && body && !body->is_faint()) {
    const double angle = configuration_.angle(particle);
    return turned(body->exciting(turned(outgoing[particle], -angle)), angle);
  }
  if (configuration_.size() >= many_particles && !body && own.can_recover_exciting_field()) {
    Harmonics quotient = outgoing[particle].to_order(scene_.order);
    for (int n = -scene_.order; n <= scene_.order; ++n) quotient[n] = quotient[n] / own.t(n);
    return quotient;
  }
  Harmonics sum =
      source_.waves[pressure_wave].expansion(k, configuration_.positions[particle], scene_.order);
  for (int j = 0; j < configuration_.size(); ++j) {
    if (j == particle) continue;
    const Point shift = configuration_.positions[particle] - configuration_.positions[j];
    add_translated(Translation::outgoing_to_regular, k, shift, outgoing[j], sum);
  }
  return sum;
}

ComplexVector ClusterField::scattered(std::span<const Point> points, double tolerance, int threads,
                                      double* shortfall) const {
  const int components = scene_.host.wave_types();
  ComplexVector values(components * points.size());
  Remainder remainder{std::vector<std::vector<int>>(felt_.size()),
                      std::vector<char>(points.size())};
  const auto finish = [&](Patch& patch) {
    add_inside(patch, remainder);
    for (int p = 0; p < length(patch.indices); ++p)
      std::copy_n(&patch.values[components * p], components,
                  &values[Long(components) * patch.indices[p]]);
  };
  if (const ScalarKernel* scalar = scene_.kernel->as_scalar()) {
    const WaveSum sum{scene_.host.wavenumber,
                      configuration_,
                      scene_.radii,
                      reaches_,
                      outgoing_[pressure_wave],
                      scalar->tables.hankel.cells()};
    sum.evaluate(points, tolerance, threads, finish);
  } else {
    DisplacementSum{scene_, configuration_, channels_, outgoing_}.evaluate(points, tolerance,
                                                                           threads, finish);
  }
  const double of_bodies = scene_.is_round ? 0 : add_bodies(points, remainder, threads, values);
  if (shortfall) *shortfall = std::max(*shortfall, of_bodies);
  return values;
}

Complex ClusterField::potential(Wave wave, Point at) const {
  if (scene_.kernel->as_scalar()) return scattered({&at, 1})[0];
  Complex sum = 0;
  for (int j = 0; j < configuration_.size(); ++j)
    sum += superposed(outgoing_[wave][j],
                      outgoing_waves(scene_.host.wavenumber_of(wave),
                                     at - configuration_.positions[j], scene_.order));
  return sum;
}

double ClusterField::add_bodies(std::span<const Point> points, const Remainder& remainder,
                                int threads, ComplexVector& values) const {
  std::vector<char> is_settled = remainder.is_settled;
  double shortfall = 0;
  for (int j = 0; j < configuration_.size(); ++j) {
    const std::vector<int>& zone = remainder.zones[j];
    if (zone.empty()) continue;
    const Complex back = std::polar(1.0, -configuration_.angle(j));
    std::vector<Point> offsets;
    for (const int p : zone) {
      const Point offset = points[p] - configuration_.positions[j];
      const Complex own = back * Complex{offset.x, offset.y};
      offsets.push_back({own.real(), own.imag()});
    }
    const std::vector<NearValue> nearby = body_of(j)->near_field(felt_[j], offsets, threads);
    for (int i = 0; i < length(zone); ++i) {
      const int p = zone[i];
      if (is_settled[p]) continue;
      is_settled[p] = nearby[i].is_total;
      values[p] =
          nearby[i].value + (is_settled[p] ? -source_.value(scene_.host, points[p])[0] : values[p]);
      shortfall = std::max(shortfall, nearby[i].shortfall);
    }
  }
  return shortfall;
}

std::function<FieldValue(Point)> ClusterField::interior(int particle) const {
  const Response& own = response(particle);
  if (scene_.host.is_solid())
    return [&own, &x = channels_[particle]](Point at) { return own.interior_displacement(x, at); };
  return [&own, falling = exciting(particle)](Point at) {
    return FieldValue{own.interior_excess(falling, at)};
  };
}

void ClusterField::add_inside(Patch& patch, Remainder& remainder) const {
  const std::vector<Point>& points = patch.points;
  ComplexVector& values = patch.values;
  const int count = length(points), components = scene_.host.wave_types();
  const double scale = scene_.kernel->wavenumber;
  std::vector<int> in_cores;

  Rectangle bounds;
  for (const Point point : points) bounds.include(point);

  for (const int j : patch.nearby) {
    check_interrupt();
    const Point centre = configuration_.positions[j];
    const Particle& particle = response(j).particle();
    const double reach = reaches_[configuration_.kinds[j]];
    if (bounds.distance({centre, centre}) > reach) continue;
    std::function<FieldValue(Point)> within;
    for (int p = 0; p < count; ++p) {
      const Point scaled{scale * points[p].x - scale * centre.x,
                         scale * points[p].y - scale * centre.y};
      if (scaled.squared_length() >= square(scale * (reach * (1 - surface_rounding)))) continue;
      if (body_of(j)) {
        const std::lock_guard lock(remainder.mutex);
        remainder.zones[j].push_back(patch.indices[p]);
        continue;
      }
      const Point offset = points[p] - centre;
      if (particle.is_in_core(offset.length())) {
        in_cores.push_back(p);
        continue;
      }
      if (!within) within = interior(j);
      const FieldValue added = within(offset);
      for (int c = 0; c < components; ++c) values[components * p + c] += added[c];
    }
  }
  for (const int p : in_cores) {
    const FieldValue incident = source_.value(scene_.host, points[p]);
    for (int c = 0; c < components; ++c) values[components * p + c] = -incident[c];
    remainder.is_settled[patch.indices[p]] = true;
  }
}

}  // namespace meanwave
