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

}  // namespace meanwave
