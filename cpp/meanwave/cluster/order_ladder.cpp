#include "meanwave/cluster/order_ladder.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

/// A solve of so many modelled seconds is always worth a better result.
constexpr double cheap_seconds = 0.1;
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

/// A resonance in a gap can keep the error level up to the order 3/μ. Unless solves are costly, the
/// contacts allow for that by this share of μ. benchmarks/exact_tolerances.py checks it.
constexpr double cautious_depth_share = 0.5;
/// Where rigid discs touch, the T-matrix's error falls only as 1/order, and the field's as its
/// root.
constexpr double touching_power = 1, touching_field_power = 0.5;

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
                         std::optional<double> field_depth)
    : options_(options),
      size_(size),
      tolerance_(tolerance),
      field_depth_(field_depth),
      returns_(cluster) {
  const RealVector radii = radii_of(cluster.particles);
  const auto alone = [&](double share) {
    return isolated_order(cluster.particles, cluster.host, share);
  };
  depths_ = contact_depths(cluster.configuration, radii);
  depth_ = depths_.empty() ? INFINITY : std::ranges::min(depths_);
  largest_ka_ = radii.empty() ? 0 : cluster.host.largest_wavenumber() * std::ranges::max(radii);
  needed_ = std::max(2, alone(indispensable_strength) + 1);
  first_ = std::max(least_order, alone(tolerance) + 2);
  // A given T-matrix ends at some order, and has no images.
  const bool has_images = std::ranges::any_of(
      cluster.particles, [&](const Particle& particle) { return particle.last_order() > first_; });
  has_contacts_ = size.is_round && has_images && std::exp(-2 * depth_ * first_) > tolerance;
  wanted_ = has_contacts_ ? least_order_with_contacts + 2 : needed_;
  if (has_contacts_) size_.contacts = length(depths_);
  known_ = known_order(cluster, options.tolerance);
  // A field's T-matrix is only a guide, so the field itself must call for more time.
  highest_ = affordable_order(field_depth || options.has_default_tolerance() ? brief : patient);
  has_contacts_ &= highest_ >= wanted_;
  extrapolates_ = has_contacts_ && size.seconds(size.faster(needed_, reported_change,
                                                            options.solver)) > costly_seconds;
  if (has_contacts_) {
    known_ = std::min(known_, largest_order - 2), highest_ = std::min(highest_, known_);
    below_first_ = std::min(std::max(first_ - 2, least_order_with_contacts), highest_ - 2);
    first_ = next(below_first_, {contact_gain * std::exp(-2 * depth_ * below_first_)});
  } else {
    first_ = std::min(first_, highest_), below_first_ = first_ - 2;
  }
  brief_highest_ = highest_;
}

Fidelity OrderLadder::fidelity_at(int order) const {
  return size_.faster(order, std::max(tolerance_ / 4, reported_change), options_.solver);
}

int OrderLadder::affordable_order(Budget budget) const {
  // Twice the time of the wanted order leaves room for one more solve, which shows its error.
  const double seconds =
      std::max({budget.seconds, budget.factor * seconds_at(needed_), 2 * seconds_at(wanted_)});
  const auto is_affordable = [&](int order) {
    return seconds_at(order) <= (order <= needed_ + budget.extra_orders ? seconds : cheap_seconds);
  };
  int order = needed_;
  try {
    for (; order < known_ && is_affordable(order + 1); ++order)
      size_.require_room(fidelity_at(order + 1), /*with_solutions=*/field_depth_.has_value());
  } catch (const TooLargeError&) {  // the last order that fitted is the answer
  }
  return std::min(order, known_);
}

double OrderLadder::depth_share() const {
  return has_contacts_ && !extrapolates_ ? cautious_depth_share : 1;
}

std::optional<int> OrderLadder::contact_order(int order) const {
  if (!has_contacts_) return {};
  return finest_contact_order(order, depth_share() * depth_);
}

std::optional<int> OrderLadder::coarser_contact_order(int order) const {
  if (contact_order(order) != largest_order) return {};
  return std::max(3 * largest_order / 4, below_first_);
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

double OrderLadder::field_aim(int order) const {
  if (!options_.has_default_tolerance()) return options_.tolerance;
  const double seconds = size_.seconds(size_.faster(order, tolerance_, options_.solver));
  return seconds <= cheap_seconds ? options_.tolerance : tolerated_default_error;
}

bool OrderLadder::stops_at(int order, SolveErrors errors) {
  const double share = extrapolates_ ? accepted_share : 1;
  const bool is_field_settled = errors.field <= share * field_aim(order + 2 + order / 3);
  if (is_field_settled && errors.t_matrix <= share * tolerance_) return true;
  if (field_depth_ && !options_.has_default_tolerance() && order >= brief_highest_) {
    if (is_field_settled && errors.t_matrix <= share * options_.tolerance) return true;
    highest_ = affordable_order(patient);
  }
  return order >= highest_;
}

// With contacts the error changes its sign from each order to the next, so steps are even.
int OrderLadder::next(int order, SolveErrors errors) const {
  if (!has_contacts_) return std::min(order + 2 + order / 3, highest_);
  const double aim = extrapolates_ ? aimed_share * tolerance_ : tolerance_;
  const double error = std::max(errors.t_matrix, tolerance_ * errors.field / field_aim(2 * order));
  int step = extrapolates_ ? 2 : round_up(2 + order / 3, 2);
  while (step < order - largest_ka_ && error > aim * gain(order, order + step)) step += 2;
  // A short last step would say little of the error that is left.
  const int reached = order + step, least_step = extrapolates_ ? 2 : std::max(2, reached / 6);
  const bool is_last =
      reached + least_step >= highest_ && (!extrapolates_ || error > aim * gain(order, reached));
  return is_last ? highest_ : std::min(reached, highest_);
}

// The contacts' own orders rise more slowly in proportion. Where they can rise no further, their
// error is measured apart.
double OrderLadder::least_gain(int lower, int order, double power, double depth) const {
  const double gain = order_gain(std::max(lower, 1), order, power, depth);
  if (!has_contacts_) return std::min(gain, short_step_gain(order, 2));
  if (contact_order(order) == largest_order) return gain;
  return std::min(
      gain, order_gain(*contact_order(lower), *contact_order(order), power, depth_share() * depth));
}

SolveErrors OrderLadder::errors(int lower, int order, SolveErrors changes) const {
  const auto left = [&](double change, double power, double depth) {
    return truncation_error(change, least_gain(lower, order, power, depth), /*least_share=*/1);
  };
  SolveErrors errors = returns_.errors(lower, order, changes);
  errors.t_matrix = std::max(
      errors.t_matrix,
      extrapolates_ ? truncation_error(changes.t_matrix, gain(lower, order), least_error_share)
                    : left(changes.t_matrix, touching_power, depth_));
  if (field_depth_)
    errors.field = std::max(errors.field, left(changes.field, touching_field_power, *field_depth_));
  return errors;
}

SolveErrors OrderLadder::contact_errors(int coarser, SolveErrors changes) const {
  const auto left = [&](double change, double power, double depth) {
    return truncation_error(change, order_gain(coarser, largest_order, power, depth));
  };
  const SolveErrors returned = returns_.errors(coarser, largest_order, changes);
  return {std::max(returned.t_matrix, left(changes.t_matrix, touching_power, depth_)),
          std::max(returned.field,
                   left(changes.field, touching_field_power, field_depth_.value_or(0)))};
}

double OrderLadder::accuracy(int order, int lower, double error) const {
  if (has_contacts_)
    return std::max(tolerance_ / 3, 0.03 * std::min(error, 1e-2) / gain(lower, order));
  return order == highest_ ? options_.tolerance : tolerance_ / 4;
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
