#include "meanwave/equations/orders.hpp"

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
  const Response& response = scene.responses[kind];
  double peak = 0;
  for (int n = 0; n <= highest; ++n) peak = std::max(peak, std::abs(response.strongest(n).value()));
  Kind result;
  const double size = std::abs(scene.k) * scene.radii[kind];
  for (int n = 1; n <= highest; ++n) {
    if (std::abs(response.strongest(n).value()) > tolerance * peak) result.alone = n;
    if (!response.strongest(n).is_zero()) result.last = n;
    // Beyond ka, a hard or a soft disc has a weight near √(πn). A plasmon has far more, and its
    // pairs converge slower than their images.
    const double usual = std::sqrt(pi * n) * std::exp(square(size) / (4 * n));
    result.is_resonant |= n > size && scene.tables.channel(kind, n).weight > 1.2 * usual;
  }
  return result;
}

}  // namespace

std::vector<int> particle_orders(const Scene& scene, const Configuration& configuration,
                                 int highest, int modes, double tolerance) {
  const int count = configuration.size();
  if (count == 0) return {};
  const auto radius = [&](int i) { return scene.radii[configuration.kinds[i]]; };
  const double largest = std::ranges::max(scene.radii);
  std::vector<Kind> kinds;
  for (int kind = 0; kind < length(scene.radii); ++kind)
    kinds.push_back(describe(scene, kind, highest, tolerance));
  if (std::ranges::any_of(kinds, &Kind::is_resonant)) return std::vector(count, highest);

  RealVector closest(count);  // cosh μ
  const auto cosh_mu = [](double d, double a, double b) {
    return (d * d + a * a - b * b) / (2 * a * d);
  };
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
    const double mu = std::acosh(std::max(closest[i], 1 + 1e-12));
    // Images only start to shrink beyond the orders that propagate.
    const double images = std::abs(scene.k) * radius(i) - std::log(tolerance) / (2 * mu);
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
