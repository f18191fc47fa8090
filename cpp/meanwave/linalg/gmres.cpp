#include "meanwave/linalg/gmres.hpp"

#include <Eigen/Jacobi>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {

void gmres(const LinearOperator& apply, const Eigen::VectorXcd& right, Eigen::VectorXcd& solution,
           double tolerance) {
  constexpr int most_steps = 2000;
  const double goal = tolerance * right.norm();
  Eigen::VectorXcd next = right;
  if (!solution.isZero(0)) next -= apply(solution);
  double next_norm = next.norm();
  std::vector<Eigen::VectorXcd> basis, triangle;
  std::vector<Eigen::JacobiRotation<Complex>> rotations;
  ComplexVector projected{next_norm};

  while (!(std::abs(projected.back()) <= goal)) {
    check_interrupt();
    const int step = length(basis);
    if (step == most_steps || !std::isfinite(next_norm)) {
      fail<ConvergenceError>("the averaged equation did not converge in ", step,
                             " steps; sample this material instead");
    }
    basis.push_back(next * (1 / next_norm));
    next = apply(basis.back());
    Eigen::VectorXcd column(step + 2);
    for (int i = 0; i <= step; ++i) {
      column[i] = basis[i].dot(next);
      next -= column[i] * basis[i];
    }
    column[step + 1] = next_norm = next.norm();
    for (int i = 0; i < step; ++i) column.applyOnTheLeft(i, i + 1, rotations[i].adjoint());
    rotations.emplace_back().makeGivens(Complex(column[step]), column[step + 1], &column[step]);
    Eigen::Vector2cd tail(projected[step], 0);
    tail.applyOnTheLeft(0, 1, rotations.back().adjoint());
    projected[step] = tail[0];
    projected.push_back(tail[1]);
    triangle.push_back(std::move(column));
  }

  for (int j = length(basis) - 1; j >= 0; --j) {
    const Complex weight = projected[j] / triangle[j][j];
    for (int i = 0; i < j; ++i) projected[i] -= weight * triangle[j][i];
    solution += weight * basis[j];
  }
}

}  // namespace meanwave
