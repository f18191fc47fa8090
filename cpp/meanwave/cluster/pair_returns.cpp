#include "meanwave/cluster/pair_returns.hpp"

#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// Pairs with a/d ≤ ½, which include all equal particles, converge fourfold per order, and are
/// skipped.
constexpr double least_ratio = 0.501;
constexpr int most_pairs = 12;
/// A small particle scatters as a monopole, a dipole and, in a solid, a quadrupole.
constexpr int neighbours_order = 2;
/// Resonances multiply the effect of a return by up to about this. It was chosen on other seeds of
/// benchmarks/exact_tolerances.py than those that judge it.
constexpr double largest_amplification = 300;

struct Pair {
  int particle, neighbour;
  double ratio;  ///< a/d
};

/// Those whose returns fall the slowest.
std::vector<Pair> closest_pairs(const Cluster& cluster) {
  const Configuration& configuration = cluster.configuration;
  const RealVector radii = radii_of(cluster.particles);
  std::vector<Pair> pairs;
  if (configuration.size() < 2 || radii.size() < 2) return pairs;
  const auto is_round = [&](int j) { return !cluster.particles[configuration.kinds[j]].body; };
  const Neighbours neighbours(configuration, radii);
  for (const int i : neighbours.particles()) {
    const double a = radii[configuration.kinds[i]];
    const auto is_far = [&](double distance, double = 0) { return a < least_ratio * distance; };
    neighbours.around(i, is_far, [&](int j, double distance) {
      if (!is_far(distance) && is_round(i) && is_round(j)) pairs.push_back({i, j, a / distance});
    });
  }
  std::ranges::stable_sort(pairs, std::greater(), &Pair::ratio);
  pairs.resize(std::min(length(pairs), most_pairs));
  return pairs;
}

/// The couplings between the particle's orders up to `top` and the neighbour's lowest.
ComplexMatrix couplings_of(const Cluster& cluster, const Pair& pair, int top) {
  std::vector<Particle> particles;
  Configuration two;
  for (const int j : {pair.particle, pair.neighbour}) {
    two.add(cluster.configuration.positions[j], length(particles));
    particles.push_back(cluster.particles[cluster.configuration.kinds[j]]);
  }
  const Scene scene(cluster.host, particles, top,
                    {.largest = 2 * particles[0].radius() / pair.ratio, .count = 1});
  const std::unique_ptr<Equations> equations = scene.equations();
  equations->load(two, {top});
  const auto rows = unknowns_between(0, 1, equations->channels_up_to(top)),
             columns = unknowns_between(1, 2, equations->channels_up_to(neighbours_order));
  ComplexMatrix couplings(length(rows), length(columns));
  equations->write(rows, columns, couplings, {});
  return couplings;
}

/// The sums beyond each order. Terms after the last fall by `decay` each.
RealVector tails_of(const RealVector& terms, double decay) {
  const int top = length(terms) - 1;
  RealVector tails(largest_order + 1);
  tails[top] = terms[top] * decay / (1 - decay);
  for (int n = top; n > 0; --n) tails[n - 1] = tails[n] + terms[n];
  for (int n = top; n < largest_order; ++n) tails[n + 1] = tails[n] * decay;
  return tails;
}

}  // namespace

PairReturns::PairReturns(const Cluster& cluster) : count_(cluster.configuration.size()) {
  const int types = cluster.host.wave_types();
  const auto channels = [&](int n) {
    return Eigen::seq(channel_of(types, n, 0, 0), channel_count(types, n) - 1);
  };
  for (const Pair& pair : closest_pairs(cluster)) {
    const double size = cluster.host.largest_wavenumber() *
                        cluster.particles[cluster.configuration.kinds[pair.particle]].radius();
    // By this order (a/d)²ⁿ has fallen by e⁻²⁰.
    const int top = int(std::min<double>(2 * size - 10 / std::log(pair.ratio), largest_order));
    const ComplexMatrix couplings = couplings_of(cluster, pair, top);
    for (int m = 0; m <= neighbours_order; ++m) {
      RealVector terms;
      for (int n = 0; n <= top; ++n) terms.push_back(couplings(channels(n), channels(m)).norm());
      field_tails_.push_back(tails_of(terms, pair.ratio));
      for (double& term : terms) term *= term;
      t_matrix_tails_.push_back(tails_of(terms, square(pair.ratio)));
    }
  }
}

SolveErrors PairReturns::errors(int lower, int upper, SolveErrors changes) const {
  const auto largest = [&](const std::vector<RealVector>& tails, double change, double effect) {
    double error = 0;
    for (const RealVector& tail : tails) {
      const double left = tail[upper], seen = tail[std::max(lower, 0)] - left;
      if (seen > 0) error = std::max(error, left * std::min(change / seen, effect));
    }
    return error;
  };
  // One particle among many carries only its share of a T-matrix, but all of the field beside it.
  return {largest(t_matrix_tails_, changes.t_matrix, largest_amplification / std::max(count_, 1)),
          largest(field_tails_, changes.field, largest_amplification)};
}

}  // namespace meanwave
