#include "meanwave/dispersion/branches.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {

Complex follow_root(const MaterialAt& material_at, int order, Parity parity, Complex wavenumber,
                    double start, double end) {
  // A step may miss its prediction by this share of k*, or of the distance between roots.
  constexpr double largest_miss = 0.01;
  Complex slope = wavenumber / start;
  for (double omega = start, step = 1e-4 * start; omega < end;) {
    check_interrupt();
    const double target = std::min(omega + step, end);
    const Complex guess = wavenumber + slope * (target - omega);
    const Material material = material_at(target);
    const double scale = std::min(std::abs(guess), 1 / material.structure->largest_contact());
    const std::optional<Root> root = polish_root(material, order, parity, guess);
    if (root && std::abs(root->wavenumber - guess) < largest_miss * scale) {
      slope = (root->wavenumber - wavenumber) / (target - omega);
      omega = target, wavenumber = root->wavenumber, step *= 2;
    } else if ((step /= 4) < 1e-13 * omega) {
      fail<ConvergenceError>("lost the branch at omega = ", omega, ", near k* = ", wavenumber);
    }
  }
  return wavenumber;
}

Branches trace_branches(const MaterialAt& material_at, int order, const RealVector& omega,
                        const std::vector<Root>& least, bool follows_first) {
  constexpr double same_root = 1e-6;
  Branches branches{{false}, {least.at(0).wavenumber}};
  for (int i = 1; i < length(omega); ++i) {
    const auto onward = [&](Parity parity, Complex from) {
      return follow_root(material_at, order, parity, from, omega[i - 1], omega[i]);
    };
    const Complex a = onward(least[i - 1].parity, least[i - 1].wavenumber), b = least[i].wavenumber;
    branches.changes.push_back(std::min(std::abs(a - b), std::abs(a + b)) >=
                               same_root * std::abs(a));
    if (follows_first) branches.first.push_back(onward(least[0].parity, branches.first.back()));
  }
  return branches;
}

}  // namespace meanwave
