#include "meanwave/enclosure/enclosure.hpp"

#include <utility>

namespace meanwave {
namespace {

/// The most modes and orders beyond those that propagate. A particle that touches the wall would
/// need them all.
constexpr double most_image_modes = 150, most_image_orders = 30;
/// So many more take a wave that falls on the wall down to rounding.
constexpr int rim_modes = 6;

/// The convergence of the images, in nepers for each order and for each mode.
struct Images {
  double per_order = INFINITY, per_mode = INFINITY;

  Images(const Cluster& cluster, double radius) {
    for (int j = 0; j < cluster.configuration.size(); ++j) {
      const double a = cluster.particles[cluster.configuration.kinds[j]].radius(),
                   r = cluster.configuration.positions[j].length();
      const double mu = std::acosh(std::max((radius - r) / a, 1 + 1e-12));
      per_order = std::min(per_order, 2 * mu);
      per_mode = std::min(per_mode, 2 * std::log(radius / (r + a * std::exp(-mu))));
    }
  }
};

Wall wall_for(const Cluster& cluster, double radius, const Surround& surround, double tolerance) {
  const double outer = surround.outer_radius(radius);
  require_modest_size(surround.fluid.wavenumber, outer);
  const double size = std::max(std::abs(cluster.host.wavenumber) * radius,
                               std::abs(surround.fluid.wavenumber) * outer);
  // A field needs twice the modes of a T-matrix.
  const double images = -2 * std::log(tolerance) / std::max(Images(cluster, radius).per_mode, 1e-9);
  return {cluster.host, radius, surround,
          significant_orders(size + 2 * std::cbrt(size)) + rim_modes +
              int(std::min(images, most_image_modes))};
}

ClusterOptions with_images(ClusterOptions options, const Cluster& cluster, double radius) {
  options.least_order = int(std::min(
      -std::log(options.tolerance) / Images(cluster, radius).per_order + 2, most_image_orders));
  return options;
}

}  // namespace

Enclosure::Solved::Solved(const Cluster& contents, double radius, const Surround& surround,
                          ClusterOptions options)
    : contents(contents),
      options(with_images(options, contents, radius)),
      wall(wall_for(contents, radius, surround, options.tolerance)),
      inner(cluster_t_matrix(contents, wall.modes(), this->options)),
      order(std::min(wall.modes(), largest_order)),
      filled(wall, channel_matrix(std::exchange(inner.values, {})), order) {}

Enclosure::Enclosure(std::unique_ptr<Solved> solved)
    : Body(solved->wall.outer_k(), solved->wall.outer_radius(),
           solved->filled.t_matrix(
               wave_sizes(solved->wall.outer_k() * solved->wall.outer_radius(), solved->order))),
      solved_(std::move(solved)) {}

// The wall keeps the contents' T-matrix and the factors of a system of that size, with its border.
double Enclosure::bytes() const {
  const double side = border_rows(solved_->wall.modes());
  double total = Body::bytes() + sizeof(Complex) * square(side) +
                 SymmetricSystem<double>::bytes(side, border_rows(solved_->order)) +
                 4.0 * sizeof(double) * solved_->contents.configuration.size();
  for (const Particle& particle : solved_->contents.particles)
    total += sizeof(Particle) + (particle.body ? particle.body->bytes() : 0);
  return total;
}

std::vector<NearValue> Enclosure::near_field(const Harmonics& exciting,
                                             std::span<const Point> points, int threads) const {
  ClusterOptions options = solved_->options;
  options.threads = threads;
  double error = 0;
  const auto of_contents = [&](const Source& source, std::span<const Point> inner) {
    ClusterFieldValues found = cluster_field(solved_->contents, source, inner, options);
    error = std::max(error, found.truncation.error);
    return std::move(found.values);
  };
  const ComplexVector field =
      solved_->wall.field(solved_->filled.waves(exciting), points, of_contents);
  const double shortfall = error > options.tolerated_error() ? error * largest_of(field) : 0;
  std::vector<NearValue> values;
  for (int p = 0; p < length(points); ++p)
    values.push_back({field[p], solved_->wall.holds(points[p]), shortfall});
  return values;
}

}  // namespace meanwave
