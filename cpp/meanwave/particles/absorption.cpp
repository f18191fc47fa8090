#include "meanwave/particles/absorption.hpp"

#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// A T-matrix absorbs if it misses the conservation of energy by this share of its size.
constexpr double least_loss = 1e-6;
/// Or by so many times its own error, if that is more.
constexpr double loss_per_noise = 100;

}  // namespace

bool absorbs(const Medium& medium) {
  const auto is_complex = [](Complex z) { return std::abs(z.imag()) > 1e-14 * std::abs(z.real()); };
  return is_complex(medium.density) || is_complex(medium.wavenumber * medium.wavenumber) ||
         is_complex(medium.shear_wavenumber * medium.shear_wavenumber);
}

ComplexMatrix given_t_matrix(const Particle& particle, int top) {
  if (particle.body) return particle.body->t_matrix(top);
  ComplexMatrix t = ComplexMatrix::Zero(2 * top + 1, 2 * top + 1);
  const int last = std::min(top, particle.last_order());
  for (int n = -last; n <= last; ++n) t(top + n, top + n) = particle.given[std::abs(n)];
  return t;
}

// Energy is conserved if 1 + 2T is unitary.
bool absorbs(const Particle& particle, double noise) {
  if (particle.core != Particle::Core::given) {
    return std::ranges::any_of(particle.layers,
                               [](const Layer& layer) { return absorbs(layer.medium()); });
  }
  const ComplexMatrix t = given_t_matrix(particle, std::min(particle.last_order(), largest_order));
  const double loss = (t + t.adjoint() + 2 * product(t.adjoint(), t)).norm();
  return loss > std::max(least_loss, loss_per_noise * noise) * t.norm();
}

}  // namespace meanwave
