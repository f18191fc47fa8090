#include "meanwave/slab/solid_slab.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave {
namespace {

const Slab& checked_solid_slab(const Slab& slab, const SlabOptions& options) {
  if (options.model == Model::boundary_layer || !slab.profile.is_uniform())
    fail("in a solid host, the theory needs a uniform slab, and has no boundary layer");
  return slab;
}

/// (u_x, σ_xx, σ_xy, u_y) of the potential e^{i(px + βy)}, in the units of the plate's host.
Eigen::Vector4cd plane_state(const Medium& medium, int wave, int direction, Complex beta,
                             const Medium& host) {
  const Complex p = alternating(direction) * normal_wavenumber(medium.wavenumber_of(wave), beta);
  const Complex density = medium.density / host.density,
                unit = imaginary_unit / host.shear_wavenumber;
  const Complex twice_rigidity =
      medium.is_solid() ? 2.0 * density / (medium.shear_wavenumber * medium.shear_wavenumber) : 0;
  const Complex normal = twice_rigidity * beta * beta - density, mixed = -twice_rigidity * p * beta;
  if (wave == pressure_wave) return {unit * p, normal, mixed, unit * beta};
  return {unit * beta, mixed, -normal, -unit * p};
}

}  // namespace

SolidSlab::SolidSlab(const Slab& slab, const SlabOptions& options)
    : SlabWaves(checked_solid_slab(slab, options)),
      wave_(slab.outside().is_solid() ? options.wave : pressure_wave),
      stays_passive_(options.model == Model::automatic),
      effective_(slab.material, options.model, options.order) {}

RealVector SolidSlab::wave_errors() const {
  return {std::abs(effective_.waves[0].error), std::abs(effective_.waves[1].error)};
}

SlabResponse SolidSlab::moved_response(Complex beta, int wave, double by) const {
  SolidSlab moved = *this;
  moved.effective_.move(wave, by);
  moved.stays_passive_ = false;
  return moved.response(beta);
}

// The slowest wave of a thin plate bends it, and drags the fluid along.
double SolidSlab::guided_wavenumber() const {
  const Medium& host = slab_.material.host;
  const double shear =
      std::max(std::abs(host.shear_wavenumber), std::abs(effective_.waves[1].wavenumber));
  const double bending = std::sqrt(2.5 * shear / slab_.thickness);
  if (bending == 0) return shear;
  const double dragged =
      2 * std::abs(slab_.outside().density / host.density) / (bending * slab_.thickness);
  return std::max(shear, bending * std::pow(1 + dragged, 0.25));
}

Eigen::VectorXcd SolidSlab::face_states(int e, int direction, Complex beta) const {
  const Medium& host = slab_.material.host;
  const SolidWaves::Wave& wave = effective_.waves[e];
  const double faces[] = {0, slab_.thickness};
  const int face_count = slab_.is_half_space() ? 1 : 2;
  // Without loss, the side of the real axis is rounding.
  Complex q = normal_wavenumber(wave.wavenumber, beta);
  if (q.imag() < -1e-9 * std::abs(q) && wave.wavenumber.imag() >= 0 && !slab_.is_half_space())
    q = -q;
  const Exponential along{alternating(direction) * q, faces[direction]};

  Eigen::VectorXcd states = Eigen::VectorXcd::Zero(8);
  for (int face = 0; face < face_count && wave.amplitudes.empty(); ++face) {
    const Exponential own{alternating(direction) * normal_wavenumber(host.wavenumber_of(e), beta),
                          faces[direction]};
    states.segment<4>(4 * face) = own(faces[face]) * plane_state(host, e, direction, beta, host);
  }
  for (int s = 0; s < length(wave.amplitudes); ++s) {
    const double radius = slab_.material.structure->radius(s);
    for (const int w : {pressure_wave, shear_wave}) {
      const Complex k = host.wavenumber_of(w), alpha = normal_wavenumber(k, beta);
      for (const int sent : {forwards, backwards}) {
        const Complex p = alternating(sent) * alpha;
        Wide sum;
        for (int n = -order(); n <= order(); ++n) {
          sum += wave.amplitudes[s][w][n] * plane_coefficient(n, along.p, beta, wave.principal) *
                 plane_coefficient(-n, p, beta, k);
        }
        const bool is_close = std::norm(along.p - p) < 1e-4 * std::norm(along.p + p) &&
                              std::norm(alpha) > 1e-12 * std::norm(k);
        const Complex beat = is_close ? effective_.shift(w, e) / (along.p + p) : along.p - p;
        const Complex term =
            (sum * (2.0 / (imaginary_unit * alpha * beat * alternating(sent)))).value();
        for (int face = 0; face < face_count; ++face) {
          const double end = faces[face] + alternating(face) * radius;  // of the centres
          states.segment<4>(4 * face) +=
              term * std::exp(along.exponent(end) + Exponential{p, end}.exponent(faces[face])) *
              plane_state(host, w, sent, beta, host);
        }
      }
    }
  }
  return states;
}

Eigen::Matrix2cd SolidSlab::leaving(Complex beta) const {
  const Medium outside = slab_.outside(), &host = slab_.material.host;
  const int faces = slab_.is_half_space() ? 1 : 2, types = outside.wave_types(),
            conditions = 2 + types;
  ComplexMatrix system = ComplexMatrix::Zero(faces * conditions, faces * conditions);
  for (int face = 0; face < faces; ++face) {
    const int column = face * conditions;
    for (const int e : {pressure_wave, shear_wave}) {
      const Eigen::VectorXcd states = face_states(e, /*direction=*/face, beta);
      for (int other = 0; other < faces; ++other)
        system.block(other * conditions, column + e, conditions, 1) =
            states.segment(4 * other, conditions);
      if (e < types)
        system.block(column, column + 2 + e, conditions, 1) =
            -plane_state(outside, e, 1 - face, beta, host).head(conditions);
    }
  }
  Eigen::VectorXcd incident = Eigen::VectorXcd::Zero(system.rows());
  incident.head(conditions) = plane_state(outside, wave_, forwards, beta, host).head(conditions);
  const Eigen::VectorXcd amounts = PivotedLu(system).solve(incident);
  if (!amounts.allFinite()) fail<ConvergenceError>("the slab's response overflows at β = ", beta);
  Eigen::Matrix2cd waves = Eigen::Matrix2cd::Zero();
  for (int face = 0; face < faces; ++face)
    waves.row(1 - face).head(types) = amounts.segment(face * conditions + 2, types);
  if (stays_passive_) {
    // A potential's power goes as its α.
    Eigen::Vector2cd alphas = Eigen::Vector2cd::Zero();
    for (int w = 0; w < types; ++w) alphas[w] = normal_wavenumber(outside.wavenumber_of(w), beta);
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
  const Complex converted = -slab_.outside().wavenumber_of(1 - wave_) / k;
  return {waves(backwards, wave_), transmission_of(waves(forwards, wave_), k, beta),
          converted * waves(backwards, 1 - wave_), converted * waves(forwards, 1 - wave_)};
}

ComplexVector SolidSlab::scattered(Complex beta, const Eigen::Vector2cd& incident,
                                   std::span<const double> depths) const {
  if (slab_.outside().is_solid())
    fail(
        "the field of a plate with a solid host is known only in a fluid around it; give a "
        "surround");
  const Eigen::Vector2cd front = leaving(beta).col(pressure_wave);
  const Eigen::Vector2cd both = incident[forwards] * front + incident[backwards] * front.reverse();
  return scattered_by(beta, incident, both, depths, [](auto) -> ComplexVector {
    fail(
        "some points lie inside the plate, whose solid host has no pressure; keep them in the "
        "fluid");
  });
}

}  // namespace meanwave
