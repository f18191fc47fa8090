// Minimisation by limited-memory BFGS with backtracking (Nocedal and Wright, 2006, chapter 7).
#pragma once

#include <Eigen/Core>
#include <functional>

namespace meanwave {

struct Descent {
  /// Gives the value at x, which is never negative, and fills the gradient.
  std::function<double(const Eigen::VectorXd& x, Eigen::VectorXd& gradient)> objective;
  /// Asked just after the objective has seen the current x.
  std::function<bool()> is_done;
  double longest_step;  ///< of any one variable
  int most_steps;
  int patience;  ///< it gives up if so many steps lower the value by under a tenth
};

/// Returns whether it ended by `is_done`. The objective has last seen the x that is left.
bool minimise(const Descent& descent, Eigen::VectorXd& x);

}  // namespace meanwave
