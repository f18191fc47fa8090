#include "meanwave/equations/orders.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// Neighbours further off than this many contact distances count as standing there.
constexpr double neighbourhood = 2;

struct Kind {
  int alone = 0;  ///< the order that it needs without neighbours
  int last = 0;   ///< the highest that scatters at all
  bool is_resonant = false;
};

Kind describe(const Scene& scene, int kind, int highest, double tolerance) {
  double peak = 0;
  for (int n = 0; n <= highest; ++n)
    peak = std::max(peak, std::abs(scene.responses[kind].strongest(n).value()));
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
  const double largest = std::ranges::max(scene.radii);
  std::vector<Kind> kinds;
  for (int kind = 0; kind < length(scene.radii); ++kind)
    kinds.push_back(describe(scene, kind, highest, tolerance));
  if (std::ranges::any_of(kinds, &Kind::is_resonant)) return std::vector(count, highest);

  RealVector closest(count);  // cosh μ
  const double reach = 2 * neighbourhood * largest;
  const Neighbours neighbours(configuration, scene.radii);
  for (const int i : neighbours.particles()) {
    const double a = radius(i);
    closest[i] = cosh_mu(reach, a, largest);
    // Beyond the particle's own radius, cosh μ rises with the distance and falls with b.
    const auto is_far = [&](double gap, double b) {
      return gap > a && cosh_mu(gap, a, b) >= closest[i];
    };
    neighbours.around(i, is_far, [&](int j, double distance) {
      closest[i] = std::min(closest[i], cosh_mu(distance, a, radius(j)));
    });
  }

  const double extent = configuration.extent(scene.radii);
  std::vector<int> orders;
  for (int i = 0; i < count; ++i) {
    const double mu = mu_of(closest[i]);
    // Images only start to shrink beyond the orders that propagate.
    // In a solid, each order also reaches its neighbour as the order below it does in a fluid.
    const double images = scene.kernel->wavenumber * radius(i) - std::log(tolerance) / (2 * mu) +
                          (scene.host.wave_types() - 1);
    int order =
        std::max(int(std::min<double>(images, highest)), kinds[configuration.kinds[i]].alone);
    // However long the wave, the order n gives the mode N a share of (C(N, n) (a/R)ⁿ)².
    double share = 1;
    for (int n = 1; n <= std::min(modes, highest); ++n) {
      share *= (modes - n + 1.0) / n * radius(i) / extent;
      if (square(share) > tolerance) order = std::max(order, n);
    }
    orders.push_back(std::min(order, kinds[configuration.kinds[i]].last));
  }
  return orders;
}

}  // namespace meanwave
