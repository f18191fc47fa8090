// What a solve will cost in time and memory, and so which solver to use. Times are modelled and
// never measured, so that every machine makes the same choice, and a seed gives one result.
#pragma once

#include <optional>

#include "meanwave/base/fitted_costs.hpp"
#include "meanwave/solvers/fidelity.hpp"

namespace meanwave {

enum class Solver { automatic, dense, hierarchical };

/// What the cost of a solve rests on.
struct SystemSize {
  double count;  ///< of particles
  int modes;     ///< the border has about twice as many rows for each wave type
  double kr;     ///< the wavenumber times the radius of the whole
  bool is_round = true;
  bool has_wall = false;     ///< whose own system is then solved with the form
  bool is_periodic = false;  ///< so that lattice sums are needed
  bool is_symmetric = true;  ///< if not, only the general solver will do
  /// The mean order, if the hierarchical solver will drop orders from single particles.
  double mean_order = -1;
  int wave_types = 1;
  double contacts = 0;  ///< the pairs that nearly touch, if each is solved separately

  /// On one core.
  double seconds(const Fidelity& fidelity, const Costs& costs = fitted_costs) const;
  /// The same for the hierarchical solver, if so few unknowns are left that it has nothing to
  /// compress. It is then a dense solver in which each particle has its own order.
  std::optional<double> seconds_as_one_box(const Fidelity& fidelity,
                                           const Costs& costs = fitted_costs) const;
  /// For so many values of the field of one solution.
  double field_seconds(int order, double values, const Costs& costs = fitted_costs) const;
  /// The dense solver at this order, or the hierarchical one at this order and tolerance. Unless
  /// `solver` names one, the dense one is taken while it is under `dense_preference` times as slow.
  Fidelity faster(int order, double tolerance, Solver solver = Solver::automatic,
                  double dense_preference = 1) const;
  /// Throws TooLargeError if the solve would not fit in memory. For the hierarchical solver that is
  /// a rough guess, which it makes again, and better, once it has the particles.
  void require_room(const Fidelity& fidelity, bool with_solutions = false) const;
};

/// The same check for `count` particles with `width` unknowns each, and `border` right-hand sides.
void require_dense_room(double count, int width, int border, const Fidelity& fidelity);

}  // namespace meanwave
