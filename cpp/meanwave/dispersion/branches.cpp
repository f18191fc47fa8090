#include "meanwave/dispersion/branches.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"

namespace meanwave {
namespace {

/// One root, followed towards higher frequencies. It keeps its slope and its step between calls.
class Branch {
 public:
  Branch(const Root& root, double omega)
      : parity_(root.parity),
        wavenumber_(root.wavenumber),
        slope_(wavenumber_ / omega),
        omega_(omega),
        step_(1e-4 * omega) {}

  Complex follow(const MaterialAt& material_at, int order, double end) {
    // A step may miss its prediction by this share of k*, or of the distance between roots.
    constexpr double largest_miss = 0.01;
    while (omega_ < end) {
      check_interrupt();
      const double target = std::min(omega_ + step_, end), taken = target - omega_;
      const Complex guess = wavenumber_ + slope_ * taken;
      const Material material = material_at(target);
      const double scale = std::min(std::abs(guess), 1 / material.structure->largest_contact());
      const std::optional<Root> root = polish_root(material, order, parity_, guess);
      if (root && std::abs(root->wavenumber - guess) < largest_miss * scale) {
        // Over a tiny step, the slope would be mostly rounding.
        if (taken > 1e-3 * step_) slope_ = (root->wavenumber - wavenumber_) / taken;
        omega_ = target, wavenumber_ = root->wavenumber, step_ = std::max(step_, 2 * taken);
      } else if ((step_ = std::min(step_, taken) / 4) < 1e-13 * omega_) {
        fail<ConvergenceError>("lost the branch at omega = ", omega_, ", near k* = ", wavenumber_);
      }
    }
    return wavenumber_;
  }

 private:
  Parity parity_;
  Complex wavenumber_, slope_;
  double omega_, step_;
};

}  // namespace

Branches trace_branches(const MaterialAt& material_at, int order, const RealVector& omega,
                        const std::vector<Root>& least, bool follows_first) {
  Branches branches{{false}, {least.at(0).wavenumber}};
  Branch first(least[0], omega.at(0)), latest = first;
  for (int i = 1; i < length(omega); ++i) {
    const Complex a = latest.follow(material_at, order, omega[i]), b = least[i].wavenumber;
    const bool changes =
        std::min(std::abs(a - b), std::abs(a + b)) >= same_root_share * std::abs(a);
    branches.changes.push_back(changes);
    if (changes) latest = Branch(least[i], omega[i]);
    if (follows_first) branches.first.push_back(first.follow(material_at, order, omega[i]));
  }
  return branches;
}

}  // namespace meanwave
