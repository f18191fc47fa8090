#include "meanwave/linalg/lbfgs.hpp"

#include <deque>

#include "meanwave/base/parallel.hpp"
#include "meanwave/base/types.hpp"

namespace meanwave {
namespace {

constexpr int remembered_steps = 8, most_backtracks = 12;
constexpr double sufficient_decrease = 1e-4, backtrack = 0.3;

struct Secant {
  Eigen::VectorXd step, change;
  double curvature;  ///< their product
};

/// The inverse Hessian that the secants imply, newest first, times a vector.
Eigen::VectorXd inverse_hessian_times(const std::deque<Secant>& secants, Eigen::VectorXd v) {
  if (secants.empty()) return v;
  RealVector shares;
  for (const auto& [step, change, curvature] : secants)
    v -= shares.emplace_back(step.dot(v) / curvature) * change;
  v *= secants[0].curvature / secants[0].change.squaredNorm();
  for (int i = length(secants) - 1; i >= 0; --i)
    v += (shares[i] - secants[i].change.dot(v) / secants[i].curvature) * secants[i].step;
  return v;
}

}  // namespace

bool minimise(const Descent& descent, Eigen::VectorXd& x) {
  Eigen::VectorXd gradient(x.size()), next_gradient(x.size());
  RealVector values{descent.objective(x, gradient)};
  std::deque<Secant> secants;
  for (int taken = 0; !descent.is_done(); ++taken) {
    check_interrupt();
    const bool is_stuck =
        taken >= descent.patience && values[taken] > 0.9 * values[taken - descent.patience];
    if (is_stuck || taken == descent.most_steps || gradient.isZero(0)) return false;
    Eigen::VectorXd step = -inverse_hessian_times(secants, gradient);
    step *= std::min(1.0, descent.longest_step / step.cwiseAbs().maxCoeff());
    double value = descent.objective(x + step, next_gradient);
    for (int tries = 0; tries < most_backtracks &&
                        value > values.back() + sufficient_decrease * step.dot(gradient);
         ++tries)
      value = descent.objective(x + (step *= backtrack), next_gradient);
    x += step;
    values.push_back(value);
    Eigen::VectorXd change = next_gradient - gradient;
    gradient.swap(next_gradient);
    if (const double curvature = step.dot(change); curvature > 0) {
      secants.push_front({std::move(step), std::move(change), curvature});
      if (length(secants) > remembered_steps) secants.pop_back();
    } else {
      secants.clear();
    }
  }
  return true;
}

}  // namespace meanwave
