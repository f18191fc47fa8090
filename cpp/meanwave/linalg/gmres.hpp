// GMRES without restarts (Saad and Schultz, 1986), for an operator that is never formed.
#pragma once

#include <functional>

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

using LinearOperator = std::function<Eigen::VectorXcd(const Eigen::VectorXcd&)>;

/// Improves `solution` until |right − A·solution| ≤ tolerance·|right|, or throws ConvergenceError.
void gmres(const LinearOperator& apply, const Eigen::VectorXcd& right, Eigen::VectorXcd& solution,
           double tolerance);

}  // namespace meanwave
