// The order at which a cell or a grating is solved.
//
// A particle's neighbours act on it like a source at ρ = a e^μ (equations/orders.hpp). So its order
// n changes the result by about n |Tₙ| |Hₙ(kρ)|², and the mean of that over the particles is the
// likely error. It picks an order. The change since a lower order then gives the error, by the law
// of solvers/truncation_error.hpp with the gain that the likely errors predict.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {

class PeriodicOrderLadder {
 public:
  struct Needs {
    /// So many unknowns are affordable at the default tolerance. A given one allows more.
    double unknowns;
    int least = 0;
    double decay = 0;  ///< the largest |Im q| of a Bloch wave
    /// A field near the particles has the square root of the error of a frequency or of R and T.
    bool is_near_field = false;
  };
  /// The cluster's configuration must repeat.
  PeriodicOrderLadder(const Cluster& cluster, const ClusterOptions& options, const Needs& needs);

  /// The lowest affordable order whose likely error is below this.
  int order_for(double error) const;
  double likely_error(int order) const { return errors_[order]; }

  /// Raises the order until the tolerance is met, or no higher order is affordable.
  /// solve(order, known, expected_change) gives the result at an order. `known` is null at first,
  /// and then the result at another order, from which this one is likely to differ by less than
  /// `expected_change`. change(a, b) is the relative difference of two results.
  auto converged(const auto& solve, const auto& change) const {
    int order = first_order();
    using Result = decltype(solve(order, nullptr, 0.0));
    Result result = solve(order, nullptr, 0.0);
    double error = 0;
    if (const auto lower = order_below(order)) {
      const double expected_change = tolerance_ / error_per_change(*lower, order);
      error =
          error_per_change(*lower, order) * change(solve(*lower, &result, expected_change), result);
    }
    while (error > tolerance_ && order < highest_) {
      const int higher = order_above(order, error);
      Result better = solve(higher, &result, error);
      error = error_per_change(order, higher) * change(result, better);
      order = higher, result = std::move(better);
    }
    return std::pair{std::move(result), Truncation{order, std::max(error, rounding_)}};
  }

 private:
  int first_order() const;
  /// The order to compare with, unless this one holds all that scatters.
  std::optional<int> order_below(int order) const;
  int order_above(int order, double error) const;
  double error_per_change(int lower, int order) const;

  double tolerance_, rounding_;
  int lowest_, highest_;
  RealVector errors_;  ///< the likely one at each order
};

}  // namespace meanwave
