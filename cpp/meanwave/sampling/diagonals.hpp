// T₀₀ … T_MM of one configuration after another, at any fidelity, with the wall if there is one.
#pragma once

#include <map>

#include "meanwave/sampling/fidelity.hpp"

namespace meanwave {

/// A workspace for one thread.
class Diagonals {
 public:
  /// All of these must outlive it. `single` is needed only for single precision.
  Diagonals(const Ensemble& ensemble, int modes, const Scene<double>& full,
            const Scene<float>* single = nullptr);

  void solve(const Configuration& configuration, const Fidelity& fidelity,
             Eigen::VectorXcd& values);
  /// For the configuration that was solved last, whose factors may serve again.
  void solve_again(const Configuration& configuration, const Fidelity& fidelity,
                   Eigen::VectorXcd& values);

 private:
  const Ensemble& ensemble_;
  int modes_;
  const Scene<double>& scene_;
  FoldyLax<double> full_;
  std::optional<FoldyLax<float>> single_;
  std::map<int, Wall> walls_;  ///< for each order
  Fidelity factored_;
};

}  // namespace meanwave
