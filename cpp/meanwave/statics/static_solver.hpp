// One problem of statics at one fidelity, ready for any configuration of its inclusions.
#pragma once

#include "meanwave/solvers/cost.hpp"
#include "meanwave/solvers/system.hpp"
#include "meanwave/statics/loads.hpp"

namespace meanwave {

/// A uniform strain drives the order 2.
inline constexpr int least_static_order = 2;

/// What the cost of a solve rests on, for configurations like this one.
class StaticSize {
 public:
  StaticSize(Statics problem, const Configuration& example, const RealVector& radii);

  /// By the faster solver, unless one is named. The dense one gives every particle this order. The
  /// hierarchical one gives it to the median particle, so it is taken if some are much larger.
  Fidelity fidelity(int order, double tolerance, Solver solver = Solver::automatic) const;
  /// That of the largest particle.
  int highest_order(const Fidelity& fidelity) const;
  double seconds(const Fidelity& fidelity) const { return size_at(fidelity).seconds(fidelity); }
  void require_room(const Fidelity& fidelity, bool with_solutions) const;

 private:
  SystemSize size_at(const Fidelity& fidelity) const;

  SystemSize size_;
  RealVector radii_;  ///< of each particle
  double median_, largest_ = 0;
};

/// Threads may share it.
class StaticSolver {
 public:
  /// No particle will need more than the order `highest`. Contacts whose high orders matter less
  /// than `tolerance` are left alone.
  StaticSolver(Statics problem, const Composite& composite, const Fidelity& fidelity, int highest,
               double tolerance);

  const StaticScene& scene() const { return scene_; }

  /// The particles' polarisation under each load. Each particle's own answer is put in `particles`,
  /// if that is not null.
  LoadMatrix solve(const Configuration& configuration, std::vector<LoadedParticle>* particles,
                   int threads) const;
  /// Those of a configuration that is a cell, on one thread.
  LoadMatrix moduli(const Configuration& cell) const;

 private:
  Fidelity fidelity_;
  double tolerance_;
  StaticScene scene_;  ///< up to the orders of the contacts
};

}  // namespace meanwave
