#include "meanwave/cylinder/effective_wave.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/zernike.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// 𝐐 and 𝐍 of one mode. A wave that is absent, or is not scattered, keeps its column of I in 𝐍.
struct ModeSums {
  WideMatrix regular{}, outgoing{{{1.0, 0.0}, {0.0, 1.0}}};
};

/// Sets the column of one effective wave, for every mode.
void sum_wave(const Cylinder& cylinder, const EffectiveWave& effective,
              std::vector<ModeSums>& sums) {
  if (effective.amplitudes.empty()) return;
  const Medium& host = cylinder.material.host;
  const Wave column = effective.root.wave;
  const int modes = length(sums) - 1, order = effective.amplitudes[0][0].top();
  for (ModeSums& sum : sums) sum.outgoing.at[column][column] = 0.0;
  for (int s = 0; s < length(effective.amplitudes); ++s) {
    for (const Wave wave : host.waves()) {
      check_interrupt();
      const Complex k = host.wavenumber_of(wave), x = k * cylinder.centre_radius(s);
      const ShiftFrom from = effective.shift_from(k);
      const Complex epsilon = from.shift / (k * k);
      WideVector q = CrossProducts(CrossProducts::Kind::regular, x, modes + order).slopes(epsilon);
      WideVector n = CrossProducts(CrossProducts::Kind::outgoing, x, modes + order).values(epsilon);
      const Wide of_q = Wide(1.0) / (k * k), of_n = Wide(1.0) / from.shift;
      for (int l = 0; l <= modes + order; ++l)
        q[l] *= from.sign(l) * of_q, n[l] *= from.sign(l) * of_n;
      const Harmonics& f = effective.amplitudes[s][wave];
      for (int mode = 0; mode <= modes; ++mode) {
        for (int m = -order; m <= order; ++m) {
          sums[mode].regular.at[wave][column] += f[m] * q[std::abs(mode - m)];
          sums[mode].outgoing.at[wave][column] += f[m] * n[std::abs(mode - m)];
        }
      }
    }
  }
}

std::vector<ComplexMatrix> project_sources(const Cylinder& cylinder, const EffectiveWave& effective,
                                           const WideVector& alphas) {
  const Complex wavenumber = effective.principal();
  const Channels channels{length(effective.amplitudes), effective.amplitudes[0][0].top()};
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
    const Harmonics& f = effective.amplitudes[s][pressure_wave];
    for (int mode = 0; mode < length(alphas); ++mode) {
      for (int n = -channels.order; n <= channels.order; ++n) {
        if (f[n].is_zero()) continue;
        sources[mode].col(channels(s, n)) = basis.project_wave(
            mode - n, wavenumber, ladder, alphas[mode] * f[n] / responses[s].strength(n));
      }
    }
  }
  return sources;
}

}  // namespace

// Orders are left out if they give a mode less than this share. Those of a solid cost far more.
int effective_wave_order(const Cylinder& cylinder, int modes) {
  return cylinder.order_for_mode(modes, cylinder.material.host.is_solid() ? 1e-6 : 1e-10);
}

CylinderSolution effective_wave(const Cylinder& cylinder, const Roots& roots, int modes,
                                bool with_sources) {
  const Medium& host = cylinder.material.host;
  std::vector<EffectiveWave> waves;
  std::vector<ModeSums> sums(modes + 1);
  for (const Root& root : roots.roots)
    sum_wave(cylinder, waves.emplace_back(cylinder.material, root, roots.order), sums);

  CylinderSolution solution{{}, roots.roots.at(0).wavenumber, roots.order, {}};
  WideVector alphas;
  for (int mode = 0; mode <= modes; ++mode) {
    const WideMatrix inverse = sums[mode].outgoing.inverse(), t = sums[mode].regular * inverse;
    for (const Wave scattered : host.waves()) {
      for (const Wave incident : host.waves()) {
        // By symmetry, mode 0 converts nothing.
        const Complex entry =
            mode > 0 || scattered == incident ? -t.at[scattered][incident].value() : 0;
        if (!is_finite(entry))
          fail("T overflows at mode ", mode, ": the host is too lossy for this radius");
        solution.entries(scattered, incident).push_back(entry);
      }
    }
    alphas.push_back(inverse.at[0][0] * (-0.5 / pi));
  }
  if (with_sources && !waves[0].amplitudes.empty())
    solution.sources = project_sources(cylinder, waves[0], alphas);
  return solution;
}

}  // namespace meanwave
