// One configuration at one order, by the dense or the hierarchical solver.
//
// An error δA in the couplings changes the T-matrix by xᵀ δA x, where x is the solution. So the
// hierarchical solver's threshold must be tighter where waves are trapped and x is large. It
// estimates |x|² as it goes, and solves again if that proves its threshold too loose.
#pragma once

#include "meanwave/cluster/foldy_lax.hpp"
#include "meanwave/cluster/hierarchical.hpp"

namespace meanwave {

enum class Solver { automatic, dense, hierarchical };

/// What the cost of a solve rests on.
struct SystemSize {
  double count, unknowns;
  int modes;
  double size;  ///< kR
  bool is_round = true, has_wall = false;

  static SystemSize at_order(double count, int order, int modes, double size) {
    return {count, count * (2 * order + 1), modes, size};
  }
  /// Modelled seconds on one core. They are never measured, so that choices repeat.
  double dense_seconds(bool single_precision = false) const;
  double hierarchical_seconds(double tolerance) const;
  /// Resolves `automatic`.
  bool is_hierarchical(Solver solver, double tolerance) const;
  /// Throws TooLargeError if the hierarchical solver would not fit.
  void require_hierarchical_room(double tolerance, bool with_solutions) const;
};

struct Request {
  int order, modes = no_modes;
  double tolerance;  ///< of the error, over the largest entry
  int threads = 1;
  /// Each particle's coefficients of an incident field, whose solution is wanted.
  const std::vector<Harmonics>* incident = nullptr;
  bool with_mode_solutions = false;
  /// If positive, particles get the orders that their neighbours call for at this tolerance.
  double order_tolerance = 0;
  /// Whether to solve again if the tolerance was missed.
  bool verifies = true;
  /// Right-hand sides in place of the modes.
  const Border* waves = nullptr;
};

struct Answer {
  ComplexMatrix form;               ///< Bᵀ A⁻¹ B of the modes: see basis.hpp
  std::vector<Harmonics> outgoing;  ///< for `incident`
  /// For each particle, the balanced solution as (channel, cos/sin mode).
  std::vector<ComplexMatrix> mode_solutions;
  double error = 0;  ///< estimated
  Profiling profiling;
};

Answer solve_to_tolerance(const Scene<double>& scene, const Configuration& configuration,
                          const Request& request);

}  // namespace meanwave
