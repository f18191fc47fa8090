// The orders at which a cluster is solved, one after another, until its T-matrix has settled.
//
// The change between two orders gives the error that is left (solvers/truncation_error.hpp), and
// the order to try next. If particles nearly touch, their contacts are solved apart
// (equations/contacts.hpp), and a far lower order does.
#pragma once

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {

class OrderLadder {
 public:
  /// `tolerance` is that of the T-matrix. No solution is returned below `least_order`, unless that
  /// would cost too much.
  OrderLadder(const Cluster& cluster, const ClusterOptions& options, const SystemSize& size,
              double tolerance, int least_order, bool with_solutions);

  /// The order to which the contacts are solved at this one, or nothing if they are not.
  std::optional<int> contact_order(int order) const;

  /// The first order that may do, and the one that it is compared with.
  int first() const { return first_; }
  int below_first() const { return below_first_; }
  /// It is set by the time and the memory that a solve may take.
  int highest() const { return highest_; }
  bool accepts(double error) const;
  int next(int order, double error) const;

  /// The error at `order`, from the change since `lower`.
  double error(int lower, int order, double change) const;
  /// The solver's tolerance at `order`, if `lower` left this error. It is no tighter than the
  /// order makes worthwhile.
  double accuracy(int order, int lower, double error) const;
  /// The solver's tolerance for each of the first two solves.
  double first_accuracy(int order) const;

 private:
  double gain(int lower, int order) const;
  /// At least `needed`, and beyond `wanted` if that fits in memory.
  int affordable_order(const ClusterOptions& options, SystemSize size, int needed, int wanted,
                       bool with_solutions) const;

  double tolerance_, given_tolerance_;
  RealVector depths_;  ///< μ of each contact
  double depth_;       ///< μ of the closest pair
  double largest_ka_;  ///< orders below it propagate, and do not decay
  bool has_contacts_;
  bool extrapolates_;  ///< whether the error may be taken as less than the last change
  int below_first_, first_, highest_;
};

}  // namespace meanwave
