#include "meanwave/quantities/ring_sums.hpp"

#include "meanwave/equations/basis.hpp"

namespace meanwave {
namespace {

/// Below this share of the dipole's |T|, the monopole is lost in the solver's tolerance.
constexpr double weakest_monopole = 0.03;
/// Sums are rounded to this share of the solver's tolerance.
constexpr double rounding_share = 1.0 / 16;

/// Digits below the solver's error tell nothing, and would make a checkpoint four times as large.
/// The step is a power of two, so that sums of rounded values keep few digits too.
void drop_digits(Eigen::Ref<Eigen::VectorXcd> values, double precision) {
  const double least = precision * values.cwiseAbs().maxCoeff();
  if (!std::isnormal(least)) return;
  const double step = std::ldexp(1.0, std::ilogb(least));
  for (Complex& value : values)
    value = step * Complex{std::round(value.real() / step), std::round(value.imag() / step)};
}

}  // namespace

RingSums::RingSums(const Ensemble& ensemble, const Fidelity& fidelity, Rings rings,
                   double order_tolerance)
    : rings_(rings),
      request_{.modes = rings.modes + 1,
               .keeps_solutions = true,
               .order_tolerance = order_tolerance,
               .verifies = false},
      tolerance_(fidelity.tolerance),
      scene_(ensemble.scene(fidelity)) {
  double monopoles = 0, dipoles = 0;
  for (int s = 0; s < ensemble.filling().species(); ++s) {
    monopoles += ensemble.filling().densities[s] * std::abs(scene_.responses[s].t(0).value());
    dipoles += ensemble.filling().densities[s] * std::abs(scene_.responses[s].t(1).value());
  }
  channel_ = monopoles < weakest_monopole * dipoles;
}

void RingSums::measure(const Configuration& configuration, System& system,
                       Eigen::VectorXcd& values) const {
  system.factor(configuration, request_);
  values.setZero(rings_.count * rings_.columns());
  auto sums = ComplexMatrix::Map(values.data(), rings_.count, rings_.columns());
  for (int j = 0; j < configuration.size(); ++j) {
    const double r = configuration.positions[j].length();
    if (r >= rings_.radius) continue;
    auto ring = sums.row(int(r / rings_.radius * rings_.count));
    ring[0] += 1, ring[1] += r;
    if (system.solutions()[j].rows() <= 2 * channel_) continue;
    // The coefficients of e^{±inθ}, with the phase of T taken out so that all species add in step.
    const Complex phase = std::conj(scene_.responses[configuration.kinds[j]].phase(channel_));
    const ComplexMatrix x =
        phase * to_exponential_modes(system.solutions()[j].topRows(2 * channel_ + 1));
    const auto coefficient = [&](int sign, int mode) {
      const auto column = x.col(request_.modes + mode);
      return channel_ == 0 ? column[0] : double(sign) * column[1] - imaginary_unit * column[2];
    };
    const Complex direction = configuration.positions[j].direction();
    Complex turn = 1;
    for (int l = 0; l <= rings_.modes; ++l, turn *= direction) {
      ring[l + 2] += coefficient(1, l + channel_) * std::conj(turn) +
                     alternating(l) * coefficient(-1, -l - channel_) * turn;
    }
  }
  for (int l = 0; l <= rings_.modes; ++l) drop_digits(sums.col(l + 2), rounding_share * tolerance_);
}

}  // namespace meanwave
