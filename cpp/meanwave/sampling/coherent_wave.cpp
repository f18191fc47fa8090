#include "meanwave/sampling/coherent_wave.hpp"

namespace meanwave {
namespace {

/// Below this share of the dipole's |T|, the monopole is lost in the solver's tolerance.
constexpr double weakest_monopole = 0.03;

}  // namespace

WaveSampler::WaveSampler(Ensemble ensemble, Rings rings, Fidelity fidelity, int stream)
    : ensemble_(std::move(ensemble)),
      rings_(rings),
      request_(request_for(fidelity, rings.modes + 1)),
      stream_(stream),
      scene_(ensemble_.scene<double>(fidelity.order)) {
  double monopoles = 0, dipoles = 0;
  for (int s = 0; s < ensemble_.filling().species(); ++s) {
    monopoles += ensemble_.filling().densities[s] * std::abs(scene_.responses[s].t(0).value());
    dipoles += ensemble_.filling().densities[s] * std::abs(scene_.responses[s].t(1).value());
  }
  channel_ = monopoles < weakest_monopole * dipoles;
  // A long wave shows its wavenumber only in a curvature of (kr)²/4.
  const double size = std::abs(scene_.k) * rings.radius;
  request_.tolerance *= std::min(square(size) / 4, 1.0);
  request_.with_mode_solutions = true;
  system_size(ensemble_, fidelity, request_.modes)
      .require_hierarchical_room(request_.tolerance, true);
}

ComplexMatrix WaveSampler::sample(long index) const {
  Drawer draw(ensemble_, stream_);
  const Configuration& configuration = draw(index);
  ComplexMatrix sums = ComplexMatrix::Zero(rings_.count, rings_.modes + 3);
  const Answer answer = solve_to_tolerance(scene_, configuration, request_);
  for (int j = 0; j < configuration.size(); ++j) {
    const double r = configuration.positions[j].length();
    if (r >= rings_.radius) continue;
    auto ring = sums.row(int(r / rings_.radius * rings_.count));
    ring[0] += 1, ring[1] += r;
    if (answer.mode_solutions[j].rows() <= 2 * channel_) continue;
    // The coefficients of e^{±inθ}, with the phase of T taken out so that all species add in step.
    const Complex phase = std::conj(scene_.responses[configuration.kinds[j]].phase(channel_));
    const ComplexMatrix x =
        phase * to_exponential_modes(answer.mode_solutions[j].topRows(2 * channel_ + 1));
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
  return sums;
}

}  // namespace meanwave
