#include "meanwave/particles/particle.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {

Particle Particle::of_body(std::shared_ptr<const Body> body) {
  return {Core::given, body->radius(), {}, {}, body};
}

Particle Particle::antiplane(double omega) const {
  if (core == Core::given)
    fail("a solid host takes only round particles: layers, voids and fixed rods");
  Particle result{core == Core::hard   ? Core::soft
                  : core == Core::soft ? Core::hard
                                       : core,
                  core_radius,
                  {},
                  {}};
  for (const auto& [outer, medium, shear] : layers) {
    if (shear == 0.0) {
      result = hard(outer);
    } else {
      result.layers.push_back({outer, {shear * shear / (medium.density * omega * omega), shear}});
    }
  }
  return result;
}

int Particle::last_order() const {
  return body ? body->order() : core == Core::given ? length(given) - 1 : largest_order;
}

RealVector radii_of(const std::vector<Particle>& particles) {
  RealVector radii;
  for (const Particle& particle : particles) radii.push_back(particle.radius());
  return radii;
}

void require_modest_size(Complex k, double radius) {
  if (const double size = std::abs(k) * radius; !(size <= 0.8 * largest_order)) {
    fail("a particle has ka = ", size, ", and the limit is ", 0.8 * largest_order,
         "; check the units of the frequency, the sound speed and the radius");
  }
}

}  // namespace meanwave
