#include "meanwave/cylinder/solid_cylinder.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/particles/response.hpp"
#include "meanwave/special/cross_products.hpp"

namespace meanwave {
namespace {

/// Orders that give a mode less than this share are left out.
constexpr double solid_mode_share = 1e-6;

}  // namespace

SolidCylinderSolution solid_t_matrix(const Cylinder& cylinder, const ModelOptions& options) {
  if (options.model != Model::effective_wave || !cylinder.profile.is_uniform() || cylinder.surround)
    fail("in a solid host, the theory is the effective wave of a uniform cylinder without a wall");
  const int modes = options.modes;
  const SolidWaves effective(cylinder.material, options.model, options.order,
                             cylinder.order_for_mode(modes, solid_mode_share));
  const int order = effective.order;
  std::vector<WideMatrix> regular(modes + 1), outgoing(modes + 1);
  for (const int e : {pressure_wave, shear_wave}) {
    const SolidWaves::Wave& wave = effective.waves[e];
    for (int mode = 0; mode <= modes && wave.amplitudes.empty(); ++mode)
      outgoing[mode].at[e][e] = 1.0;
    for (int s = 0; s < length(wave.amplitudes); ++s) {
      for (const int w : {pressure_wave, shear_wave}) {
        check_interrupt();
        const Complex k = effective.host.wavenumber_of(w), x = k * cylinder.centre_radius(s);
        const Complex epsilon = effective.shift(w, e) / (k * k),
                      taken = k * std::sqrt(1.0 + epsilon);
        const bool is_flipped =
            std::norm(taken - wave.principal) > std::norm(taken + wave.principal);
        const WideVector q =
            CrossProducts(CrossProducts::Kind::regular, x, modes + order).slopes(epsilon);
        const WideVector n =
            CrossProducts(CrossProducts::Kind::outgoing, x, modes + order).values(epsilon);
        for (int mode = 0; mode <= modes; ++mode) {
          for (int m = -order; m <= order; ++m) {
            const int l = std::abs(mode - m);
            const Wide f = wave.amplitudes[s][w][m] * ((is_flipped ? alternating(l) : 1) / (k * k));
            regular[mode].at[w][e] += f * q[l];
            outgoing[mode].at[w][e] += f * n[l] / epsilon;
          }
        }
      }
    }
  }
  SolidCylinderSolution solution{{},
                                 {effective.waves[0].wavenumber, effective.waves[1].wavenumber},
                                 {effective.waves[0].error, effective.waves[1].error},
                                 order};
  for (int mode = 0; mode <= modes; ++mode) {
    const auto& [t] = regular[mode] * outgoing[mode].inverse();
    const double converts = mode > 0;  // by symmetry, and not only to rounding
    solution.t.push_back(-Eigen::Matrix2cd{{t[0][0].value(), converts * t[0][1].value()},
                                           {converts * t[1][0].value(), t[1][1].value()}});
    if (!solution.t.back().allFinite())
      fail("T overflows at mode ", mode, ": the host is too lossy for this radius");
  }
  return solution;
}

int modes_for_source(const Medium& host, double radius, const Incident& source) {
  int modes = 0;
  for (Source wave : source.waves) {
    for (const Incident::Force& force : source.forces)
      wave.monopoles.push_back({force.position, 1});
    modes = std::max(modes, modes_for_source(host.shear_wavenumber, radius, wave));
  }
  return modes;
}

}  // namespace meanwave
