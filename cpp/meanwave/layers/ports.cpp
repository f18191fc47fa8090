#include "meanwave/layers/ports.hpp"

#include <Eigen/LU>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// A layer is halved until its exponent is this small. So many Taylor terms then reach rounding.
constexpr double thin_exponent = 0.5;
constexpr int exponential_terms = 14;

/// The rows are the waves at the front face and then those at the back, and each column a solution.
PortLayer scattering_of(const States& entering, const States& leaving) {
  const auto n = entering.rows() / 2;
  const States s = Eigen::PartialPivLU<States>(entering.transpose()).solve(leaving.transpose());
  return {{s.topLeftCorner(n, n).transpose(), s.topRightCorner(n, n).transpose()},
          {s.bottomRightCorner(n, n).transpose(), s.bottomLeftCorner(n, n).transpose()}};
}

/// From the waves at each face, towards +x above those towards −x.
PortLayer layer_between(const States& front, const States& back) {
  const auto n = front.rows() / 2;
  States entering(2 * n, 2 * n), leaving(2 * n, 2 * n);
  entering << front.topRows(n), back.bottomRows(n);
  leaving << front.bottomRows(n), back.topRows(n);
  return scattering_of(entering, leaving);
}

/// From a fluid's port to those of a solid.
PortLayer slipping_face(Eigen::Index ports) {
  PortBlock sliding = PortBlock::Identity(ports, ports);
  sliding(0, 0) = 0;
  return {{PortBlock::Zero(1, 1), PortBlock::Identity(ports, 1)},
          {sliding, PortBlock::Identity(1, ports)}};
}

}  // namespace

States Ports::waves_of(const States& states) const {
  const auto n = states.rows() / 2;
  const States velocity = Complex(0, -0.5) * states.topRows(n),
               traction = 0.5 / impedance_ * states.bottomRows(n);
  States waves(2 * n, states.cols());
  waves << velocity - traction, velocity + traction;
  return waves;
}

PortLayer Ports::layer(const FaceStates& solutions) const {
  return layer_between(waves_of(solutions.front), waves_of(solutions.back));
}

PortLayer Ports::uniform_layer(const States& system, double thickness) const {
  const auto size = system.rows(), n = size / 2;
  const States one = States::Identity(size, size), part = States::Identity(n, n);
  States states(size, size);  // of a unit wave in each port
  states << imaginary_unit * part, imaginary_unit * part, -impedance_ * part, impedance_ * part;
  States exponent = thickness * waves_of(system.lazyProduct(states));
  const double norm = std::sqrt(exponent.cwiseAbs2().rowwise().sum().maxCoeff() * double(size));
  if (!(norm < 1e12)) fail("a layer is too many wavelengths thick; check the units");
  const int halvings = norm > thin_exponent ? int(std::ceil(std::log2(norm / thin_exponent))) : 0;
  exponent *= std::ldexp(1.0, -halvings);
  States transfer = one;
  for (int term = exponential_terms; term > 0; --term)
    transfer = (one + exponent.lazyProduct(transfer) * (1.0 / term)).eval();
  PortLayer whole = layer_between(one, transfer);
  for (int i = 0; i < halvings; ++i) whole = star(whole, whole);
  return whole;
}

PortLayer Ports::entry(const States& waves) const {
  return layer_between(States::Identity(waves.rows(), waves.cols()), waves_of(waves));
}

PortLayer Ports::exit(const States& waves) const {
  return layer_between(waves_of(waves), States::Identity(waves.rows(), waves.cols()));
}

PortBlock Ports::reflection(const States& waves) const {
  const States own = waves_of(waves).transpose();
  const auto n = own.rows();
  return Eigen::PartialPivLU<States>(own.leftCols(n)).solve(own.rightCols(n)).transpose();
}

PortLayer bonded(const PortLayer& first, const PortLayer& second) {
  const auto before = first.back.reflected.rows(), after = second.front.reflected.rows();
  if (before == after) return star(first, second);
  return star(star(first, before == 1 ? slipping_face(after) : slipping_face(before).flipped()),
              second);
}

States plane_waves(const Medium& medium, Complex beta) {
  const int n = medium.wave_types();
  const Complex twice_rigidity =
      n == 1 ? 0 : 2.0 * medium.density / (medium.shear_wavenumber * medium.shear_wavenumber);
  const Complex normal = twice_rigidity * beta * beta - medium.density, i = imaginary_unit;
  States states(2 * n, 2 * n);
  for (int column = 0; column < 2 * n; ++column) {
    const Complex p =
        alternating(column / n) * normal_wavenumber(medium.wavenumber_of(column % n), beta);
    const Complex mixed = -twice_rigidity * p * beta;
    if (n == 1) {
      states.col(column) << i * p, normal;
    } else if (column % n == pressure_wave) {
      states.col(column) << i * p, i * beta, normal, mixed;
    } else {
      states.col(column) << i * beta, -i * p, mixed, -normal;
    }
  }
  return states;
}

double power_of(const States& state) {
  const auto n = state.rows() / 2;
  return state.col(0).head(n).dot(state.col(0).tail(n)).imag();
}

}  // namespace meanwave
