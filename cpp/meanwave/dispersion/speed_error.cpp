#include "meanwave/dispersion/speed_error.hpp"

#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// c₀, cₙ for n ≥ 1, and c: see the header.
constexpr double monopole_factor = 0.5, multipole_factor = 6, far_factor = 0.5;
/// A wave that mostly decays has no useful speed, and its error is put against this share of |k*|.
constexpr double least_real_share = 0.1;

}  // namespace

double speed_error(const Material& material, int order, Complex wavenumber) {
  const Microstructure& structure = *material.structure;
  const std::vector<Response> responses = material.responses(order);
  const auto size = [](const Wide& value) { return std::abs(value.value()); };
  double shares = 0, near = 0, far = 0;
  for (int s = 0; s < material.species(); ++s) {
    const double scale = structure.density(s) / std::norm(wavenumber);
    RealVector share;
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      shares += share.emplace_back((n == 0 ? 2 : 4) * scale * size(responses[s].t(n)));
      strongest = std::max(strongest, size(responses[s].t(n)));
    }
    far += scale * square(strongest);
    for (int t = 0; t < material.species(); ++t) {
      const double contact = structure.pair(s, t).contact();
      const double covered = structure.density(t) * pi * square(contact / 2);
      const WideVector h = hankel(material.host.wavenumber * contact, 2 * order);
      for (int n = 0; n <= order; ++n) {
        const double bounce = size(responses[s].t(n) * responses[t].t(n) * h[2 * n] * h[2 * n]);
        near += (n == 0 ? monopole_factor : multipole_factor) * share[n] * covered * bounce;
      }
    }
  }
  const double real_share =
      std::max(std::abs(wavenumber.real()) / std::abs(wavenumber), least_real_share);
  return (near + far_factor * shares * far) / real_share;
}

}  // namespace meanwave
