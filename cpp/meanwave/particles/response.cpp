#include "meanwave/particles/response.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/particles/stack.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

Response::Response(Particle particle, const Medium& host, int order, int strengthened_order)
    : particle_(std::move(particle)), host_(host) {
  if (order < 0) fail("order must not be negative, got ", order);
  if (!(particle_.radius() > 0)) fail("a particle's radius must be positive");
  orders_.reserve(order + 1);
  if (host.is_solid()) {
    respond_in_solid(order, strengthened_order);
  } else {
    respond_in_fluid(order);
    if (strengthened_order == 0 && order > 0 && !particle_.body) strengthen_monopole();
  }
  for (const Order& each : orders_) {
    if (!is_finite(each.t.at[0][0].value()) || !each.own.allFinite() || !each.shares.allFinite())
      fail("the particle's T-matrix overflows: the host is too lossy");
  }
}

void Response::respond_in_fluid(int order) {
  WideVector values(order + 1);
  if (const auto& body = particle_.body) {
    body_weights_ = body->weights();
    body_weights_.resize(order + 1);
    for (int n = 0; n <= std::min(order, body->order()); ++n) values[n] = body->mean_t(n);
  } else if (particle_.core == Particle::Core::given) {
    std::copy_n(particle_.given.begin(), std::min(order + 1, length(particle_.given)),
                values.begin());
  } else {
    fluid_stack_ = std::make_shared<Stack>(particle_, host_, order);
    for (int n = 0; n <= order; ++n)
      values[n] = fluid_stack_->outside(n).outgoing / fluid_stack_->outside(n).regular;
  }
  const RealWaveBlock one = RealWaveBlock::Ones(1, 1);
  for (const Wide& t : values) {
    const Wide size = t.abs();
    const Complex phase = t.is_zero() ? 1 : (t / size).value();
    scales_[pressure_wave].push_back(size.sqrt());
    orders_.push_back({{{{t}}}, WaveBlock::Constant(1, 1, std::conj(phase)), one, one});
  }
}

void Response::strengthen_monopole() {
  constexpr double share_of_dipole = 0.3;
  if (t(0).is_zero()) return;
  const double wanted = share_of_dipole * (strength(1) / strength(0)).value().real();
  const double factor = std::max(wanted, 1.0);
  scales_[pressure_wave][0] = strength(0) * Wide(factor);
  orders_[0].own *= square(factor);
}

WaveBlock Response::block(int n) const {
  WaveBlock block(host_.wave_types(), host_.wave_types());
  for (const Wave scattered : host_.waves()) {
    for (const Wave incident : host_.waves())
      block(scattered, incident) = t(n, scattered, incident).value();
  }
  return block;
}

Wide Response::strongest(int n) const {
  if (particle_.body && n <= particle_.body->order()) return particle_.body->strongest(n);
  Wide largest = 0.0;
  for (const Wave scattered : host_.waves()) {
    for (const Wave incident : host_.waves())
      largest = larger(largest, t(n, scattered, incident).abs());
  }
  return largest;
}

WideVector Response::jost() const {
  return solid_stack_ ? solid_stack_->jost() : fluid_stack_ ? fluid_stack_->jost() : WideVector();
}

WideVector Response::interior_excess(double r) const {
  if (particle_.body) return particle_.body->mean_excess(r, order());
  WideVector excess = bessel_j(host_.wavenumber * r, order());
  for (Wide& value : excess) value = -value;
  if (r < particle_.core_radius || particle_.layers.empty()) return excess;
  const WideVector field = fluid_stack_->field(r);
  for (int n = 0; n <= order(); ++n) excess[n] += field[n] / fluid_stack_->outside(n).regular;
  return excess;
}

Complex Response::interior_excess(const Harmonics& exciting, Point offset) const {
  return superposed(exciting, with_angles(interior_excess(offset.length()), offset.direction()));
}

int isolated_order(const std::vector<Particle>& particles, Medium host, double tolerance) {
  int order = 0;
  for (const Particle& particle : particles) {
    const double size = host.largest_wavenumber() * particle.radius();
    require_modest_size(host.largest_wavenumber(), particle.radius());
    const Response response(particle, host, std::min(2 * significant_orders(size), largest_order));
    double peak = -INFINITY;
    for (int n = 0; n <= response.order(); ++n) {
      const double level = response.strongest(n).log().real();
      peak = std::max(peak, level);
      if (level > peak + std::log(tolerance)) order = std::max(order, n);
    }
  }
  return order;
}

}  // namespace meanwave
