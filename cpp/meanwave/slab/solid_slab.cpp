#include "meanwave/slab/solid_slab.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

const Slab& checked_solid_slab(const Slab& slab, const SlabOptions& options) {
  if (options.model == Model::boundary_layer || !slab.profile.is_uniform())
    fail("in a solid host, the theory needs a uniform slab, and has no boundary layer");
  return slab;
}

}  // namespace

SolidSlab::SolidSlab(const Slab& slab, const SlabOptions& options)
    : SlabWaves(checked_solid_slab(slab, options)),
      wave_(Wave(options.wave)),
      stays_passive_(options.model == Model::automatic),
      bulk_(slab.known_waves ? *slab.known_waves
                             : BulkWaves(slab.material, options.model, options.order)) {}

RealVector SolidSlab::wave_errors() const {
  return {std::abs(bulk_.errors[pressure_wave]), std::abs(bulk_.errors[shear_wave])};
}

SlabResponse SolidSlab::moved_response(Complex beta, int wave, double by) const {
  SolidSlab moved = *this;
  moved.bulk_.waves[wave].move(by);
  moved.stays_passive_ = false;
  return moved.response(beta);
}

double SolidSlab::guided_wavenumber() const {
  const Medium& host = slab_.material.host;
  const double shear =
      std::max(std::abs(host.shear_wavenumber), std::abs(bulk_.waves[shear_wave].root.wavenumber));
  return bending_wavenumber(shear, slab_.thickness, std::abs(host.density));
}

Eigen::Matrix<Complex, 4, 2> SolidSlab::states_of(Wave e, int direction, Complex beta) const {
  const Medium& host = slab_.material.host;
  const States of_host = plane_waves(host, beta);
  const EffectiveWave& wave = bulk_.waves[e];
  const Complex principal = wave.principal();
  const double faces[] = {0, slab_.thickness};
  const int face_count = slab_.is_half_space() ? 1 : 2;
  // Without loss the sign of Im q is round-off, so keep Re q > 0.
  Complex q = normal_wavenumber(wave.root.wavenumber, beta);
  if (q.imag() < -1e-9 * std::abs(q) && wave.root.wavenumber.imag() >= 0 && !slab_.is_half_space())
    q = -q;
  const Exponential along{alternating(direction) * q, faces[direction]};

  Eigen::Matrix<Complex, 4, 2> states = Eigen::Matrix<Complex, 4, 2>::Zero();
  for (int face = 0; face < face_count && wave.amplitudes.empty(); ++face) {
    const Exponential own{alternating(direction) * normal_wavenumber(host.wavenumber_of(e), beta),
                          faces[direction]};
    states.col(face) = own(faces[face]) * of_host.col(2 * direction + e);
  }
  for (int s = 0; s < length(wave.amplitudes); ++s) {
    const double radius = slab_.material.structure->radius(s);
    for (const Wave w : host.waves()) {
      const Complex k = host.wavenumber_of(w), alpha = normal_wavenumber(k, beta);
      for (const int sent : {forwards, backwards}) {
        const Complex p = alternating(sent) * alpha;
        Wide sum;
        for (int n = -order(); n <= order(); ++n) {
          sum += wave.amplitudes[s][w][n] * plane_coefficient(n, along.p, beta, principal) *
                 plane_coefficient(-n, p, beta, k);
        }
        const bool is_close = std::norm(along.p - p) < 1e-4 * std::norm(along.p + p) &&
                              std::norm(alpha) > 1e-12 * std::norm(k);
        const Complex beat = is_close ? wave.shift_from(k).shift / (along.p + p) : along.p - p;
        const Complex term =
            (sum * (2.0 / (imaginary_unit * alpha * beat * alternating(sent)))).value();
        for (int face = 0; face < face_count; ++face) {
          const double end = faces[face] + alternating(face) * radius;  // of the centres
          states.col(face) +=
              term * std::exp(along.exponent(end) + Exponential{p, end}.exponent(faces[face])) *
              of_host.col(2 * sent + w);
        }
      }
    }
  }
  return states;
}

FaceStates SolidSlab::face_states(Complex beta) const {
  const int count = slab_.is_half_space() ? 2 : 4;
  FaceStates states{States(4, count), States(4, count)};
  for (int column = 0; column < count; ++column) {
    const auto own = states_of(Wave(column % 2), column / 2, beta);
    states.front.col(column) = own.col(0), states.back.col(column) = own.col(1);
  }
  return states;
}

Eigen::Matrix2cd SolidSlab::leaving(Complex beta) const {
  const Medium outside = slab_.outside(), &host = slab_.material.host;
  const Ports ports(std::abs(host.density), std::abs(host.shear_wavenumber), beta);
  const States outer = plane_waves(outside, beta);
  const FaceStates inner = face_states(beta);
  const Leaving<PortBlock> nothing{PortBlock::Zero(2, 2), PortBlock::Zero(2, 2)};
  const PortLayer contents =
      slab_.is_half_space() ? PortLayer{{ports.reflection(inner.front), nothing.passed}, nothing}
                            : ports.layer(inner);
  const auto [reflected, passed] =
      bonded(bonded(ports.entry(outer), contents), ports.exit(outer)).front;
  Eigen::Matrix2cd waves = Eigen::Matrix2cd::Zero();
  waves.row(backwards).head(outside.wave_types()) = reflected.col(wave_);
  waves.row(forwards).head(outside.wave_types()) = passed.col(wave_);
  if (!waves.allFinite()) fail<ConvergenceError>("the slab's response overflows at β = ", beta);
  if (stays_passive_) {
    // A potential's power goes as its α.
    Eigen::Vector2cd alphas = Eigen::Vector2cd::Zero();
    for (const Wave w : outside.waves())
      alphas[w] = normal_wavenumber(outside.wavenumber_of(w), beta);
    const bool travels = carries_power(outside.wavenumber_of(wave_), beta);
    const double power = (waves.cwiseAbs2() * alphas.real()).sum() / alphas[wave_].real();
    if (travels && power > 1) waves /= std::sqrt(power);
  }
  return waves;
}

// A unit displacement has the potential 1/ik if it is a pressure wave, and −1/ik otherwise.
SlabResponse SolidSlab::response(Complex beta) const {
  const Eigen::Matrix2cd waves = leaving(beta);
  const Complex k = slab_.outside().wavenumber_of(wave_);
  const Wave other = wave_ == pressure_wave ? shear_wave : pressure_wave;
  const Complex converted = -slab_.outside().wavenumber_of(other) / k;
  return {waves(backwards, wave_), transmission_of(waves(forwards, wave_), k, beta),
          converted * waves(backwards, other), converted * waves(forwards, other)};
}

ComplexVector SolidSlab::scattered(Complex beta, const Eigen::Vector2cd& incident,
                                   std::span<const double> depths) const {
  const Eigen::Vector2cd front = leaving(beta).col(pressure_wave);
  const Eigen::Vector2cd both = incident[forwards] * front + incident[backwards] * front.reverse();
  return scattered_by(beta, incident, both, depths, [](auto) -> ComplexVector {
    fail(
        "some points lie inside the plate, whose solid host has no pressure; keep them in the "
        "fluid");
  });
}

}  // namespace meanwave
