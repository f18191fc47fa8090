#include "meanwave/particles/particle.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

Response::Response(Particle particle, Fluid host, int order)
    : particle_(std::move(particle)), host_(host) {
  if (order < 0) fail("order must not be negative, got ", order);
  if (!(particle_.radius() > 0)) fail("a particle's radius must be positive");
  t_.resize(order + 1);
  if (particle_.core == Particle::Core::given) {
    std::copy_n(particle_.given.begin(), std::min(order + 1, length(particle_.given)), t_.begin());
  } else {
    pass_outwards(order);
  }
  for (const Wide& t : t_) {
    if (!is_finite(t.value())) fail("the particle's T-matrix overflows: the host is too lossy");
    strength_.push_back(t.abs().sqrt());
    phase_.push_back(t.is_zero() ? 1 : (t / t.abs()).value());
  }
}

void Response::pass_outwards(int order) {
  WideVector value(order + 1), slope(order + 1);  // u and p at `radius`, in a fluid of `density`
  double radius = particle_.core_radius;
  Complex density = particle_.layers.empty() ? host_.density : particle_.layers[0].fluid.density;
  for (int n = 0; n <= order; ++n) {
    const bool hard = particle_.core == Particle::Core::hard;
    value[n] = hard ? 1.0 : 0.0;
    slope[n] = hard ? double(n) : 1.0;
  }

  const auto enter = [&](Fluid fluid) {
    Amplitudes result{WideVector(order + 1, 1.0), WideVector(order + 1)};
    if (radius == 0) return result;
    const Complex x = fluid.wavenumber * radius, inverse_wronskian{0, -pi / 2};
    const Complex contrast = fluid.density == density ? 1 : fluid.density / density;
    const WideVector j = bessel_j(x, order + 1), h = hankel(x, order + 1);
    for (int n = 0; n <= order; ++n) {
      const Wide p = value[n] * (double(n) * (1.0 - contrast)) + slope[n] * contrast;
      result.regular[n] = (p * h[n] - value[n] * (h[n + 1] * x)) * inverse_wronskian;
      result.outgoing[n] = (value[n] * (j[n + 1] * x) - p * j[n]) * inverse_wronskian;
    }
    return result;
  };

  for (const Layer& layer : particle_.layers) {
    const auto& [a, b] = inside_.emplace_back(enter(layer.fluid));
    const Complex x = layer.fluid.wavenumber * layer.radius;
    const WideVector j = bessel_j(x, order + 1), h = hankel(x, order + 1);
    for (int n = 0; n <= order; ++n) {
      value[n] = a[n] * j[n] + b[n] * h[n];
      slope[n] = (a[n] * j[n + 1] + b[n] * h[n + 1]) * x;
    }
    radius = layer.radius;
    density = layer.fluid.density;
  }

  const Amplitudes outside = enter(host_);
  for (int n = 0; n <= order; ++n) {
    t_[n] = outside.outgoing[n] / outside.regular[n];
    for (Amplitudes& layer : inside_) {
      layer.regular[n] = layer.regular[n] / outside.regular[n];
      layer.outgoing[n] = layer.outgoing[n] / outside.regular[n];
    }
  }
}

WideVector Response::interior_excess(double r) const {
  WideVector excess = bessel_j(host_.wavenumber * r, order());
  for (Wide& value : excess) value = -value;
  if (r < particle_.core_radius || particle_.layers.empty()) return excess;
  int index = 0;
  while (index + 1 < length(inside_) && r > particle_.layers[index].radius) ++index;
  const Complex x = particle_.layers[index].fluid.wavenumber * r;
  const WideVector j = bessel_j(x, order());
  const bool annulus = index > 0 || particle_.core_radius > 0;
  const WideVector h = annulus ? hankel(x, order()) : WideVector(order() + 1);
  for (int n = 0; n <= order(); ++n) {
    excess[n] += inside_[index].regular[n] * j[n] + inside_[index].outgoing[n] * h[n];
  }
  return excess;
}

int isolated_order(const std::vector<Particle>& particles, Fluid host, double tolerance) {
  int order = 0;
  for (const Particle& particle : particles) {
    const double size = std::abs(host.wavenumber) * particle.radius();
    if (!(size <= 0.8 * largest_order)) {
      fail("a particle has ka = ", size, ", and the limit is ", 0.8 * largest_order,
           "; check the units of the frequency, the sound speed and the radius");
    }
    const Response response(particle, host, std::min(2 * significant_orders(size), largest_order));
    double peak = -INFINITY;
    for (int n = 0; n <= response.order(); ++n) {
      const double level = response.t(n).log().real();
      peak = std::max(peak, level);
      if (level > peak + std::log(tolerance)) order = std::max(order, n);
    }
  }
  return order;
}

}  // namespace meanwave
