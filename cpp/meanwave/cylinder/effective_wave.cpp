#include "meanwave/cylinder/effective_wave.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/zernike.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

std::vector<ComplexMatrix> project_sources(const Cylinder& cylinder, Complex wavenumber,
                                           const std::vector<Harmonics>& amplitudes,
                                           const WideVector& alphas) {
  const Channels channels{length(amplitudes), amplitudes[0].top()};
  // One smooth wave needs only a margin above its own wavenumber.
  const int rows = Zernike::rows_for(cylinder.radius,
                                     1.2 * std::max(std::abs(wavenumber), std::abs(cylinder.k())),
                                     cylinder.radius / 25, length(alphas) + channels.order);
  require_memory(16.0 * rows * channels.size() * length(alphas), "the field inside",
                 "make the cylinder smaller, or the source's order lower");
  std::vector<ComplexMatrix> sources(alphas.size(), ComplexMatrix::Zero(rows, channels.size()));
  const std::vector<Response> responses = cylinder.material.responses(channels.order);
  for (int s = 0; s < channels.species; ++s) {
    const Zernike basis{cylinder.centre_radius(s), rows};
    const WideVector ladder = bessel_j(wavenumber * basis.radius, 2 * rows);
    for (int mode = 0; mode < length(alphas); ++mode) {
      for (int n = -channels.order; n <= channels.order; ++n) {
        if (amplitudes[s][n].is_zero()) continue;
        sources[mode].col(channels(s, n)) =
            basis.project_wave(mode - n, wavenumber, ladder,
                               alphas[mode] * amplitudes[s][n] / responses[s].strength(n));
      }
    }
  }
  return sources;
}

}  // namespace

Roots cylinder_root(const Material& material, std::optional<int> order, int least_order) {
  return find_roots(material, {.order = order, .least_order = least_order, .even_only = true});
}

CylinderSolution effective_wave(const Cylinder& cylinder, const Roots& roots, int modes,
                                bool with_sources) {
  const Root& root = roots.roots.at(0);
  const int order = roots.order;
  CylinderSolution solution{ComplexVector(modes + 1), root.wavenumber, order, {}};
  if (root.shift == 0.0) return solution;

  Determinant determinant(cylinder.material, order, Parity::even);
  determinant.resolve(std::abs(root.wavenumber));
  const std::vector<Harmonics> amplitudes = determinant.null_vector(root.shift);
  const Complex k = cylinder.k(), epsilon = root.shift / (k * k);
  WideVector numerators(modes + 1), denominators(modes + 1);
  for (int s = 0; s < length(amplitudes); ++s) {
    check_interrupt();
    const Complex x = k * cylinder.centre_radius(s);
    const WideVector regular =
        CrossProducts(CrossProducts::Kind::regular, x, modes + order).slopes(epsilon);
    const WideVector outgoing =
        CrossProducts(CrossProducts::Kind::outgoing, x, modes + order).values(epsilon);
    for (int mode = 0; mode <= modes; ++mode) {
      for (int n = -order; n <= order; ++n) {
        numerators[mode] += amplitudes[s][n] * regular[std::abs(mode - n)] * epsilon;
        denominators[mode] += amplitudes[s][n] * outgoing[std::abs(mode - n)];
      }
    }
  }
  WideVector alphas;
  for (int mode = 0; mode <= modes; ++mode) {
    solution.t[mode] = -(numerators[mode] / denominators[mode]).value();
    if (!is_finite(solution.t[mode]))
      fail("T overflows at mode ", mode, ": the host is too lossy for this radius");
    alphas.push_back(Wide(-root.shift / (2 * pi)) / denominators[mode]);
  }
  if (with_sources)
    solution.sources = project_sources(cylinder, k * std::sqrt(1.0 + epsilon), amplitudes, alphas);
  return solution;
}

}  // namespace meanwave
