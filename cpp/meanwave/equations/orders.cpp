#include "meanwave/equations/orders.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// A source beside a particle drives orders that nothing else does, so none counts for less.
/// benchmarks/hierarchical_errors.py checks this.
constexpr double least_importance = 0.1;
/// Neighbours further off than this many contact distances count as standing there.
constexpr double neighbourhood = 2;

struct Kind {
  int alone = 0;  ///< the order that it needs without neighbours
  int last = 0;   ///< the highest that scatters at all
  bool is_resonant = false;
};

/// The largest entry of T.
double peak_of(const Response& response, int highest) {
  double peak = 0;
  for (int n = 0; n <= highest; ++n) peak = std::max(peak, std::abs(response.strongest(n).value()));
  return peak;
}

Kind describe(const Scene& scene, int kind, int highest, double tolerance) {
  const double peak = peak_of(scene.responses[kind], highest);
  Kind result;
  for (int n = 1; n <= highest; ++n) {
    if (std::abs(scene.responses[kind].strongest(n).value()) > tolerance * peak) result.alone = n;
    if (!scene.responses[kind].strongest(n).is_zero()) result.last = n;
    result.is_resonant |= scene.kernel->is_resonant(kind, n);
  }
  return result;
}

double cosh_mu(double d, double a, double b) { return (d * d + a * a - b * b) / (2 * a * d); }
double mu_of(double cosh) { return std::acosh(std::max(cosh, 1 + 1e-12)); }

/// Each particle's μ towards the neighbour for which it is least.
RealVector least_depths(const Scene& scene, const Configuration& configuration) {
  const auto radius = [&](int i) { return scene.radii[configuration.kinds[i]]; };
  const double largest = std::ranges::max(scene.radii), reach = 2 * neighbourhood * largest;
  RealVector depths(configuration.size());
  const Neighbours neighbours(configuration, scene.radii);
  for (const int i : neighbours.particles()) {
    const double a = radius(i);
    double closest = cosh_mu(reach, a, largest);
    // Beyond the particle's own radius, cosh μ rises with the distance and falls with b.
    const auto is_far = [&](double gap, double b) {
      return gap > a && cosh_mu(gap, a, b) >= closest;
    };
    neighbours.around(i, is_far, [&](int j, double distance) {
      closest = std::min(closest, cosh_mu(distance, a, radius(j)));
    });
    depths[i] = mu_of(closest);
  }
  return depths;
}

/// However long the wave, the mode N drives the order n this much: C(N, n) (a/R)ⁿ.
double drive_of_mode(int mode, int n, double relative_radius) {
  double drive = 1;
  for (int m = 1; m <= n; ++m) drive *= std::max(mode - m + 1.0, 0.0) / m * relative_radius;
  return drive;
}

}  // namespace

double image_depth(double distance, double a, double b) { return mu_of(cosh_mu(distance, a, b)); }

std::vector<int> particle_orders(const Scene& scene, const Configuration& configuration,
                                 const Orders& wanted) {
  const int count = configuration.size(), highest = wanted.highest, modes = wanted.modes;
  const double tolerance = wanted.tolerance;
  if (highest < 0 || highest > scene.order)
    fail("order must lie within the scene's, got ", highest);
  if (count == 0 || tolerance <= 0) return std::vector(count, highest);
  const auto radius = [&](int i) { return scene.radii[configuration.kinds[i]]; };
  std::vector<Kind> kinds;
  for (int kind = 0; kind < length(scene.radii); ++kind)
    kinds.push_back(describe(scene, kind, highest, tolerance));
  if (std::ranges::any_of(kinds, &Kind::is_resonant)) return std::vector(count, highest);

  const RealVector depths = least_depths(scene, configuration);
  const double extent = configuration.extent(scene.radii);
  std::vector<int> orders;
  for (int i = 0; i < count; ++i) {
    // Images only start to shrink beyond the orders that propagate.
    // In a solid, each order also reaches its neighbour as the order below it does in a fluid.
    const double images = scene.kernel->wavenumber * radius(i) -
                          std::log(tolerance) / (2 * depths[i]) + (scene.host.wave_types() - 1);
    int order =
        std::max(int(std::min<double>(images, highest)), kinds[configuration.kinds[i]].alone);
    for (int n = order + 1; n <= std::min(modes, highest); ++n) {
      if (square(drive_of_mode(modes, n, radius(i) / extent)) > tolerance) order = n;
    }
    orders.push_back(std::min(order, kinds[configuration.kinds[i]].last));
  }
  return orders;
}

OrderImportances::OrderImportances(const Scene& scene, const Configuration& configuration,
                                   const Orders& orders)
    : kinds_(configuration.kinds),
      alone_(RealMatrix::Ones(orders.highest + 1, length(scene.radii))),
      image_gains_(alone_) {
  if (configuration.size() == 0 || scene.host.is_solid()) return;
  const double extent = configuration.extent(scene.radii);
  for (int kind = 0; kind < length(scene.radii); ++kind) {
    if (describe(scene, kind, orders.highest, 1).is_resonant) return;
    const Response& response = scene.responses[kind];
    const double peak = peak_of(response, orders.highest);
    if (response.particle().body || peak == 0) continue;  // a body's unknowns mix its orders
    for (int n = 1; n <= orders.highest; ++n) {
      const double gain = image_gains_(n, kind) = scene.kernel->image_gain(kind, n);
      alone_(n, kind) =
          std::max({std::sqrt(std::abs(response.strongest(n).value()) / peak),
                    gain * drive_of_mode(orders.modes, n, scene.radii[kind] / extent)});
    }
  }
  depths_ = least_depths(scene, configuration);
}

double OrderImportances::operator()(int particle, int n) const {
  if (are_all_one()) return 1;
  const int kind = kinds_[particle];
  const double image = image_gains_(n, kind) * std::exp((1 - n) * depths_[particle]);
  return std::clamp(std::max(alone_(n, kind), image), least_importance, 1.0);
}

}  // namespace meanwave
