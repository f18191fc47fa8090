#include "meanwave/particles/particle.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/particles/solid_response.hpp"
#include "meanwave/particles/stack.hpp"
#include "meanwave/special/bessel.hpp"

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

Response::Response(Particle particle, Fluid host, int order)
    : particle_(std::move(particle)), host_(host) {
  if (host.is_solid()) fail("this is not available in a solid host");
  if (order < 0) fail("order must not be negative, got ", order);
  if (!(particle_.radius() > 0)) fail("a particle's radius must be positive");
  t_.resize(order + 1);
  if (const auto& body = particle_.body) {
    body_weights_ = body->weights();
    body_weights_.resize(order + 1);
    for (int n = 0; n <= std::min(order, body->order()); ++n) t_[n] = body->mean_t(n);
  } else if (particle_.core == Particle::Core::given) {
    std::copy_n(particle_.given.begin(), std::min(order + 1, length(particle_.given)), t_.begin());
  } else {
    stack_ = std::make_shared<Stack>(particle_, host, order);
    for (int n = 0; n <= order; ++n)
      t_[n] = stack_->outside(n).outgoing / stack_->outside(n).regular;
  }
  for (const Wide& t : t_) {
    if (!is_finite(t.value())) fail("the particle's T-matrix overflows: the host is too lossy");
    strength_.push_back(t.abs().sqrt());
    phase_.push_back(t.is_zero() ? 1 : (t / t.abs()).value());
  }
}

const WideVector& Response::weights() const { return particle_.body ? body_weights_ : strength_; }

Wide Response::strongest(int n) const {
  return particle_.body && n <= particle_.body->order() ? particle_.body->strongest(n)
                                                        : t_[n].abs();
}

WideVector Response::interior_excess(double r) const {
  if (particle_.body) return particle_.body->mean_excess(r, order());
  WideVector excess = bessel_j(host_.wavenumber * r, order());
  for (Wide& value : excess) value = -value;
  if (r < particle_.core_radius || particle_.layers.empty()) return excess;
  const WideVector field = stack_->field(r);
  for (int n = 0; n <= order(); ++n) excess[n] += field[n] / stack_->outside(n).regular;
  return excess;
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

int isolated_order(const std::vector<Particle>& particles, Medium host, double tolerance) {
  int order = 0;
  for (const Particle& particle : particles) {
    const double size = host.largest_wavenumber() * particle.radius();
    require_modest_size(host.largest_wavenumber(), particle.radius());
    const WideVector sizes =
        strongest_by_order(particle, host, std::min(2 * significant_orders(size), largest_order));
    double peak = -INFINITY;
    for (int n = 0; n < length(sizes); ++n) {
      const double level = sizes[n].log().real();
      peak = std::max(peak, level);
      if (level > peak + std::log(tolerance)) order = std::max(order, n);
    }
  }
  return order;
}

}  // namespace meanwave
