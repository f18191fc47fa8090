// The orders at which a cluster is solved, one after another, until its T-matrix and its field have
// settled.
//
// The change between two orders gives the error that is left (solvers/truncation_error.hpp and
// pair_returns.hpp), and the order to try next. If particles nearly touch, their contacts are
// solved apart (equations/contacts.hpp), and a far lower order does.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/cluster/pair_returns.hpp"

namespace meanwave {

class OrderLadder {
 public:
  /// `tolerance` is that of the T-matrix. No solution is returned below `least_order`, unless that
  /// would cost too much. `field_depth` is FieldReader::depth, if a field is wanted.
  OrderLadder(const Cluster& cluster, const ClusterOptions& options, const SystemSize& size,
              double tolerance, int least_order, std::optional<double> field_depth);

  /// Orders are chosen for single particles and pairs as if μ were this share of its value.
  double depth_share() const;
  /// The order to which the contacts are solved at this one, or nothing if they are not.
  std::optional<int> contact_order(int order) const;
  /// If the contacts need more than `largest_order`, a lower order for them, which shows their
  /// error.
  std::optional<int> coarser_contact_order(int order) const;

  /// The first order that may do, and the one that it is compared with.
  int first() const { return first_; }
  int below_first() const { return below_first_; }
  /// Whether these errors will do, or the order can rise no further. A field that misses a given
  /// tolerance at the end of the brief budget gets the patient one here.
  bool stops_at(int order, SolveErrors errors);
  int next(int order, SolveErrors errors) const;

  /// The errors at `order`, from the changes since `lower`.
  SolveErrors errors(int lower, int order, SolveErrors changes) const;
  /// The errors of the contacts at `largest_order`, from the changes since `coarser`.
  SolveErrors contact_errors(int coarser, SolveErrors changes) const;
  /// The solver's tolerance at `order`, if `lower` left this error. It is no tighter than the
  /// order makes worthwhile.
  double accuracy(int order, int lower, double error) const;
  /// The solver's tolerance for each of the first two solves.
  double first_accuracy(int order) const;

 private:
  /// A solve may take so many modelled seconds, or so many times as long as at the lowest useful
  /// order.
  struct Budget {
    double seconds, factor;
    int extra_orders;
  };
  /// The first is for the default tolerance, and the second for one that was asked for. A field
  /// always starts on the first.
  static constexpr Budget brief{12, 2.5, 60}, patient{100, 100, largest_order};

  double gain(int lower, int order) const;
  /// The least gain of any part of the error, if that falls as n^−power e^(−2·depth·n).
  double least_gain(int lower, int order, double power, double depth) const;
  Fidelity fidelity_at(int order) const;
  double seconds_at(int order) const { return size_.seconds(fidelity_at(order)); }
  /// At least `needed_`, and beyond `wanted_` if that fits in memory.
  int affordable_order(Budget budget) const;
  /// The error that the field should reach, if that takes a solve at this order.
  double field_aim(int order) const;

  ClusterOptions options_;
  SystemSize size_;
  double tolerance_;  ///< of the T-matrix
  std::optional<double> field_depth_;
  PairReturns returns_;
  RealVector depths_;  ///< μ of each contact
  double depth_;       ///< μ of the closest pair
  double largest_ka_;  ///< orders below it propagate, and do not decay
  bool has_contacts_;
  bool extrapolates_;  ///< whether the error may be taken as less than the last change
  int needed_;         ///< however many particles there are
  int wanted_;         ///< the lowest order whose error can be told
  int known_;          ///< the highest that the particles and the contacts have
  int below_first_, first_;
  int brief_highest_;  ///< `highest_`, before a field was allowed more time
  int highest_;        ///< set by the time and the memory that a solve may take
};

}  // namespace meanwave
