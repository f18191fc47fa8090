#include "meanwave/fields/field.hpp"

#include <optional>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// With fewer particles than this, a sum over all of them is cheap.
constexpr int many_particles = 100;
/// Every body needs its exciting field, so sums over pairs cost more than a solve much sooner.
constexpr int many_bodies = 10;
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

Border source_border(const Scene& scene, const Configuration& configuration, const Source& source) {
  std::vector<Harmonics> incident;
  for (int j = 0; j < configuration.size(); ++j) {
    if (j % 256 == 0) check_interrupt();
    if (source.clearance(configuration.positions[j]) <= scene.radii[configuration.kinds[j]]) {
      const bool is_round = !scene.responses[configuration.kinds[j]].particle().body;
      fail(source.transducers.empty() ? "a point source" : "a source", " lies inside ",
           is_round ? "" : "the circle that holds ", "particle ", j, "; move it into the host");
    }
    incident.push_back(source.expansion(scene.k, configuration.positions[j], scene.order));
  }
  return {1, [&, incident = std::move(incident)](int j, Eigen::Ref<ComplexMatrix> entries) {
            entries.row(0) = to_channels(scene.responses[configuration.kinds[j]], incident[j]);
          }};
}

ClusterField::ClusterField(const Scene& scene, const Configuration& configuration,
                           const Source& source, std::span<const ComplexMatrix> solutions, int side)
    : scene_(scene), configuration_(configuration), source_(source) {
  for (int j = 0; j < configuration.size(); ++j)
    outgoing_.push_back(
        to_outgoing(scene.responses[configuration.kinds[j]], solutions[j].col(side)));
  for (const Response& response : scene.responses) {
    const Particle& particle = response.particle();
    reaches_.push_back(particle.body ? particle.body->reach() : particle.radius());
  }
  for (int j = 0; !scene.is_round && j < configuration.size(); ++j) {
    check_interrupt();
    felt_.push_back(body_of(j) ? turned(exciting(j), -configuration.angle(j)) : Harmonics());
  }
  for (int j = 0; j < configuration.size(); ++j) {
    if (body_of(j)) outgoing_[j] = turned(body_of(j)->scattered(felt_[j]), configuration.angle(j));
  }
}

Harmonics ClusterField::exciting(int particle) const {
  const Response& response = scene_.responses[configuration_.kinds[particle]];
  const Body* body = body_of(particle);
  if (configuration_.size() >= many_bodies && body && !body->is_faint()) {
    const double angle = configuration_.angle(particle);
    return turned(body->exciting(turned(outgoing_[particle], -angle)), angle);
  }
  if (configuration_.size() >= many_particles && !body && divides_safely(response)) {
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
  Remainder remainder{std::vector<std::vector<int>>(felt_.size()),
                      std::vector<char>(points.size())};
  const WaveSum sum{scene_.k, configuration_, scene_.radii,
                    reaches_, outgoing_,      scene_.tables.hankel.cells()};
  sum.evaluate(points, tolerance, threads, [&](Patch& patch) {
    add_inside(patch, remainder);
    for (int p = 0; p < length(patch.indices); ++p) values[patch.indices[p]] = patch.values[p];
  });
  if (!scene_.is_round) add_bodies(points, remainder, threads, values);
  return values;
}

void ClusterField::add_bodies(std::span<const Point> points, const Remainder& remainder,
                              int threads, ComplexVector& values) const {
  std::vector<char> is_settled = remainder.is_settled;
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
          nearby[i].value + (is_settled[p] ? -source_.value(scene_.k, points[p]) : values[p]);
    }
  }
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

void ClusterField::add_inside(Patch& patch, Remainder& remainder) const {
  const std::vector<Point>& points = patch.points;
  ComplexVector& values = patch.values;
  const int count = length(points);
  const double scale = std::abs(scene_.k);
  std::vector<int> in_cores;

  Rectangle bounds;
  for (const Point point : points) bounds.include(point);

  for (const int j : patch.nearby) {
    check_interrupt();
    const Point centre = configuration_.positions[j];
    const Response& response = scene_.responses[configuration_.kinds[j]];
    const double reach = reaches_[configuration_.kinds[j]];
    if (bounds.distance({centre, centre}) > reach) continue;
    std::optional<Harmonics> coefficients;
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
      if (response.particle().layers.empty() || offset.length() < response.particle().core_radius) {
        in_cores.push_back(p);
        continue;
      }
      if (!coefficients) coefficients = exciting(j);
      add_interior(j, *coefficients, offset, values[p]);
    }
  }
  for (const int p : in_cores) {
    values[p] = -source_.value(scene_.k, points[p]);
    remainder.is_settled[patch.indices[p]] = true;
  }
}

}  // namespace meanwave
