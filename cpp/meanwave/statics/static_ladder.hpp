// Solves one problem of statics at rising orders, until the moduli meet a tolerance.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/statics/static_solver.hpp"
#include "meanwave/statics/windows.hpp"

namespace meanwave {

/// A larger truncation error calls for a warning. A layout's default is looser than a cell's, since
/// its own size leaves a larger error.
double tolerated_static_error(const ClusterOptions& options, bool is_cell);

struct StaticSolution {
  int order;    ///< of the median particle
  int highest;  ///< of any particle
  LoadMatrix moduli = {}, mean_strain = {};
  std::vector<LoadedParticle> particles = {};
  double truncation_error = 0;
};

class StaticLadder {
 public:
  /// `windows` is null for a cell. All must outlive this.
  StaticLadder(Statics problem, const Composite& composite, const Configuration& configuration,
               const Windows* windows, const ClusterOptions& options);

  /// The standard errors of a layout's moduli. A cell has none.
  RealMatrix errors(const StaticSolution& solution) const;
  /// At the options' order, if they have one.
  StaticSolution solve();

 private:
  struct Choice {
    int order;
    double error;
  };

  /// `solve_order` gives the solution at an order, for an aim.
  StaticSolution climb(const std::function<StaticSolution(int, double)>& solve_order);
  /// The lowest order that would have done, of those that `climb` tried.
  Choice sufficient_order(const StaticSolution& last) const;
  /// What a large layout needs, judging by small pieces of it. It is empty if they cannot tell.
  std::optional<Choice> order_from_pieces();

  double aim_at(int order) const;
  Fidelity fidelity(int order, double aim) const;
  bool is_affordable(int order, double aim) const;
  StaticSolution solve_at(int order, double aim);

  Statics problem_;
  const Composite& composite_;
  const Configuration& configuration_;
  const Windows* windows_;
  ClusterOptions options_;
  StaticSize size_;
  double needed_;  ///< the error that must be reached, however long it takes
  /// Of an error in the polarisation, where the moduli are far from the host's.
  double amplification_ = 1;
  std::vector<std::pair<int, LoadMatrix>> tried_;  ///< each order, with its moduli
};

}  // namespace meanwave
