#include "meanwave/cluster/order_ladder.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

/// A solve may take so many modelled seconds, or so many times as long as at the lowest useful
/// order. One to the default tolerance, or for a field, is brief. Any other was asked for.
struct Budget {
  double seconds, factor;
  int extra_orders;
};
constexpr Budget brief{12, 2.5, 60}, patient{100, 100, 120};
constexpr int least_order_with_contacts = 3;
/// However many particles there are, orders stronger than this share of the largest are kept.
constexpr double indispensable_strength = 1e-4;
/// Solving the contacts leaves about this share of the error.
constexpr double contact_gain = 1e-2;
/// If even the lowest useful order takes this many modelled seconds, no solve is spent on making
/// sure.
constexpr double costly_seconds = 0.5;
/// Then, in tolerances, the error at which an order is aimed, and that at which it is accepted.
constexpr double aimed_share = 1.4, accepted_share = 2;
/// Its error is taken to be at least this share of a change.
constexpr double least_error_share = 1.0 / 8;
/// A truncation error below this is not worth measuring where the order can rise no further.
constexpr double reported_change = 1e-6;

/// Beyond a shape's last order nothing would change, which would pass for convergence.
int known_order(const Cluster& cluster, double tolerance) {
  int order = largest_order;
  for (const Particle& particle : cluster.particles) {
    if (particle.body && particle.body->reach() > particle.radius())
      order = std::min(order, particle.last_order());
  }
  return std::max(order, std::min(isolated_order(cluster.particles, cluster.host, tolerance) + 2,
                                  largest_order));
}

}  // namespace

OrderLadder::OrderLadder(const Cluster& cluster, const ClusterOptions& options,
                         const SystemSize& size, double tolerance, int least_order,
                         bool with_solutions)
    : tolerance_(tolerance), given_tolerance_(options.tolerance) {
  const RealVector radii = radii_of(cluster.particles);
  const auto alone = [&](double share) {
    return isolated_order(cluster.particles, cluster.host, share);
  };
  depths_ = contact_depths(cluster.configuration, radii);
  depth_ = depths_.empty() ? INFINITY : std::ranges::min(depths_);
  largest_ka_ = radii.empty() ? 0 : cluster.host.largest_wavenumber() * std::ranges::max(radii);
  const int needed = std::max(2, alone(indispensable_strength) + 1);
  first_ = std::max(least_order, alone(tolerance) + 2);
  // A given T-matrix ends at some order, and has no images.
  const bool has_images = std::ranges::any_of(
      cluster.particles, [&](const Particle& particle) { return particle.last_order() > first_; });
  has_contacts_ = size.is_round && has_images && std::exp(-2 * depth_ * first_) > tolerance;
  const int wanted = has_contacts_ ? least_order_with_contacts + 2 : needed;
  highest_ = std::min(affordable_order(options, size, needed, wanted, with_solutions),
                      known_order(cluster, options.tolerance));
  has_contacts_ &= highest_ >= wanted;
  extrapolates_ = has_contacts_ && size.seconds(size.faster(needed, reported_change,
                                                            options.solver)) > costly_seconds;
  if (has_contacts_) {
    highest_ = std::min(highest_, largest_order - 2);
    below_first_ = std::min(std::max(first_ - 2, least_order_with_contacts), highest_ - 2);
    first_ = next(below_first_, contact_gain * std::exp(-2 * depth_ * below_first_));
  } else {
    first_ = std::min(first_, highest_), below_first_ = first_ - 2;
  }
}

int OrderLadder::affordable_order(const ClusterOptions& options, SystemSize size, int needed,
                                  int wanted, bool with_solutions) const {
  const bool is_brief = with_solutions || options.tolerance <= cluster_tolerance;
  const Budget budget = is_brief ? brief : patient;
  const auto at = [&](int order) {
    return size.faster(order, std::max(tolerance_ / 4, reported_change), options.solver);
  };
  if (has_contacts_) size.contacts = length(depths_);
  // Twice the time of the wanted order leaves room for one more solve, which shows its error.
  const double seconds = std::max(
      {budget.seconds, budget.factor * size.seconds(at(needed)), 2 * size.seconds(at(wanted))});
  int order = needed;
  try {
    for (; order < needed + budget.extra_orders && size.seconds(at(order + 1)) <= seconds; ++order)
      size.require_room(at(order + 1), with_solutions);
  } catch (const TooLargeError&) {  // the last order that fitted is the answer
  }
  return order;
}

std::optional<int> OrderLadder::contact_order(int order) const {
  if (!has_contacts_) return {};
  return finest_contact_order(order, depth_);
}

double OrderLadder::gain(int lower, int order) const {
  const double of_closest = order_gain(lower, order, /*power=*/2, depth_);
  if (!extrapolates_) return of_closest;
  double before = 0, after = 0;  // many contacts add their errors
  for (const double depth : depths_) {
    before += std::exp(-2 * (depth - depth_) * lower);
    after += std::exp(-2 * (depth - depth_) * order);
  }
  return of_closest * before / after;
}

bool OrderLadder::accepts(double error) const {
  return error <= (extrapolates_ ? accepted_share : 1) * tolerance_;
}

// With contacts the error changes its sign from each order to the next, so steps are even.
int OrderLadder::next(int order, double error) const {
  if (!has_contacts_) return std::min(order + 2 + order / 3, highest_);
  const double aim = extrapolates_ ? aimed_share * tolerance_ : tolerance_;
  int step = extrapolates_ ? 2 : round_up(2 + order / 3, 2);
  while (step < order - largest_ka_ && error > aim * gain(order, order + step)) step += 2;
  const bool is_last = order + step + 2 >= highest_ && error > aim * gain(order, order + step);
  return is_last ? highest_ : std::min(order + step, highest_);
}

// Without contacts, the change is that of the last two orders. With them, the errors of rigid discs
// that touch fall only as 1/order.
double OrderLadder::error(int lower, int order, double change) const {
  if (extrapolates_) return truncation_error(change, gain(lower, order), least_error_share);
  const double least_gain =
      has_contacts_ ? order_gain(lower, order, /*power=*/1, depth_) : short_step_gain(order, 2);
  return truncation_error(change, least_gain, /*least_share=*/1);
}

double OrderLadder::accuracy(int order, int lower, double error) const {
  if (has_contacts_)
    return std::max(tolerance_ / 3, 0.03 * std::min(error, 1e-2) / gain(lower, order));
  return order == highest_ ? given_tolerance_ : tolerance_ / 4;
}

double OrderLadder::first_accuracy(int order) const {
  if (has_contacts_) {
    const double expected = contact_gain * std::exp(-2 * depth_ * order) / square(order);
    // That is one contact's error. The many of a large cluster leave ten times as much, or more.
    const double share = extrapolates_ ? 0.6 : 0.03;
    return std::max(order < first_ ? tolerance_ / 2 : tolerance_ / 3, share * expected);
  }
  const double usual = accuracy(first_, below_first_, 0);
  return order < first_ && first_ == highest_ ? std::max(usual, reported_change) : usual;
}

}  // namespace meanwave
