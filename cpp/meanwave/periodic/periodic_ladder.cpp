#include "meanwave/periodic/periodic_ladder.hpp"

#include "meanwave/equations/ewald_split.hpp"
#include "meanwave/equations/orders.hpp"
#include "meanwave/geometry/images.hpp"
#include "meanwave/geometry/neighbours.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Neighbours further off than this many of the largest radius count as standing there.
constexpr double farthest_neighbour = 20;
/// A tolerance that was given allows so many times the unknowns.
constexpr double patient_unknowns = 3;
/// The likely error is too high where particles nearly touch and the field avoids the gap. So the
/// first solve has at most so many orders above the lowest, and each step adds at most a half.
constexpr int first_orders = 16;
/// The lower order of a comparison has about so many times the error.
constexpr double compared_gain = 100;
/// The predicted gain is taken to this power, and the error times this.
/// benchmarks/periodic_errors.py shows how often the tolerance is then missed.
constexpr double trusted_gain_power = 0.8, error_margin = 2;

/// μ of each particle, towards the neighbour or image that gives the least.
RealVector periodic_depths(const Configuration& configuration, const RealVector& radii) {
  const double largest = std::ranges::max(radii);
  const double reach = std::min(configuration.periods()[0].length(), farthest_neighbour * largest);
  const WithImages images(configuration, 1.01 * reach);
  const Neighbours neighbours(images.all, radii);
  RealVector depths;
  for (int i = 0; i < configuration.size(); ++i) {
    const double a = radii[configuration.kinds[i]];
    double& depth = depths.emplace_back(image_depth(reach, a, a));
    neighbours.around(
        i, [&](double gap, double) { return gap > reach; },
        [&](int j, double distance) {
          depth = std::min(depth, image_depth(distance, a, radii[images.all.kinds[j]]));
        });
  }
  return depths;
}

/// n |Tₙ| |Hₙ(ka)|², which is 1/π for a hard rod at high orders. In a solid it is capped: there Tₙ
/// is large at long waves, because the two potentials cancel.
RealVector order_strengths(const Particle& particle, const Medium& host, int top) {
  const Response response(particle, host, top);
  const WideVector sizes = wave_sizes(host.largest_wavenumber() * particle.radius(), top);
  RealVector strengths;
  for (int n = 0; n <= top; ++n) {
    const Wide& weight = response.weights(pressure_wave)[n];
    const Wide size = host.is_solid() ? response.strongest(n) : weight * weight;
    const double scaled = (size / (sizes[n] * sizes[n])).value().real();
    strengths.push_back(n * (host.is_solid() ? std::min<double>(scaled, n) : scaled));
  }
  return strengths;
}

}  // namespace

PeriodicOrderLadder::PeriodicOrderLadder(const Cluster& cluster, const ClusterOptions& options,
                                         const Needs& needs)
    : tolerance_(options.tolerance), rounding_(0), lowest_(0), highest_(0), errors_{0} {
  const auto& [host, particles, configuration] = cluster;
  const int count = configuration.size();
  if (count == 0) return;
  const RealVector radii = radii_of(particles), depths = periodic_depths(configuration, radii);
  const double k = std::hypot(host.largest_wavenumber(), needs.decay),
               ka = k * std::ranges::max(radii);
  const double power = needs.is_near_field ? 0.5 : 1;
  rounding_ = ewald_rounding(ka);

  const double unknowns = needs.unknowns * (options.has_default_tolerance() ? 1 : patient_unknowns);
  const double affordable = (unknowns / (count * host.wave_types()) - 1) / 2;
  const double useful = significant_orders(ka) + 6 -
                        std::log(1e-4 * tolerance_) /
                            ((are_round(particles) ? 2 : 1) * power * std::ranges::min(depths));
  int known = 0;
  for (const Particle& particle : particles) known = std::max(known, particle.last_order());
  known = std::min(known, largest_order);
  lowest_ = std::min(std::max(needs.least, host.wave_types() + int(ka)), known);
  highest_ =
      std::clamp(int(std::min({affordable, useful, 1e3})), std::min(lowest_ + 1, known), known);

  // What lies above the top is taken to go on falling, unless the particles have nothing there.
  const int top = known == largest_order ? highest_ + 4 : known;
  std::vector<RealVector> strengths;
  std::vector<WideVector> on_surface;
  for (const Particle& particle : particles) {
    strengths.push_back(order_strengths(particle, host, top));
    on_surface.push_back(hankel(k * particle.radius(), top));
  }
  errors_.assign(top + 1, 0);
  for (int j = 0; j < count; ++j) {
    const int kind = configuration.kinds[j];
    const WideVector waves = hankel(k * radii[kind] * std::exp(depths[j]), top);
    double beyond = 0;
    for (int n = top; n > 0; --n) {
      // A particle that is not round passes a high order on to its low ones, which do not decay.
      const double decay = std::abs((waves[n] / on_surface[kind][n]).value());
      const double term = strengths[kind][n] * (particles[kind].body ? decay : square(decay));
      beyond += n == top ? term * std::min(1 + 0.5 / depths[j], 1.0 * n) : term;
      errors_[n - 1] += beyond / count;
    }
  }
  for (double& error : errors_) error = std::pow(error, power);
}

int PeriodicOrderLadder::order_for(double error) const {
  int order = lowest_;
  while (order < highest_ && errors_[order] > error) ++order;
  return order;
}

int PeriodicOrderLadder::first_order() const {
  return std::min(order_for(tolerance_), lowest_ + first_orders);
}

std::optional<int> PeriodicOrderLadder::order_below(int order) const {
  if (order == 0 || errors_[order] == 0) return std::nullopt;
  int lower = std::max(order - 2, 0);
  while (lower > std::max(lowest_, order / 2) && errors_[lower] < compared_gain * errors_[order])
    --lower;
  return lower;
}

int PeriodicOrderLadder::order_above(int order, double error) const {
  const int enough = order_for(errors_[order] * tolerance_ / (error_margin * error));
  return std::min(std::clamp(enough, order + 2, order + std::max(order / 2, 6)), highest_);
}

double PeriodicOrderLadder::error_per_change(int lower, int order) const {
  const double gain =
      std::pow(errors_[lower] / std::max(errors_[order], 1e-300), trusted_gain_power);
  return error_margin * truncation_error(1.0, std::max(gain, 1.1), /*least_share=*/1e-4);
}

}  // namespace meanwave
