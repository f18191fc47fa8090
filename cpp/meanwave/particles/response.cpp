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

Response Response::unit(double radius, const Medium& host, int order) {
  Response unit(radius, host);
  const int types = host.wave_types();
  for (const Wave wave : host.waves()) {
    const Complex k = host.wavenumber_of(wave);
    unit.scales_[wave] = wave_scales((host.is_solid() ? k : std::abs(k)) * radius, order);
  }
  const RealWaveBlock one = RealWaveBlock::Identity(types, types);
  for (int n = 0; n <= order; ++n) {
    Order& own = unit.orders_.emplace_back(Order{{}, one.cast<Complex>(), one, one});
    if (host.is_solid()) own.potentials = potentials_of(one, n), own.shares = shares_of(one, n);
  }
  return unit;
}

RealWaveBlock Response::to_unit_basis(int n) const {
  if (host_.is_solid()) return n > 0 ? shares(n) : RealWaveBlock(shares(0).row(1).asDiagonal());
  const Wide scale = wave_scales(std::abs(host_.wavenumber) * particle_.radius(), n)[n];
  return RealWaveBlock::Constant(1, 1, (weights(pressure_wave)[n] / scale).value().real());
}

WaveBlock Response::in_unit_basis(int n) const {
  if (!host_.is_solid()) return square(to_unit_basis(n)(0, 0)) * own(n).cwiseInverse();
  const auto& [at] = solid_stack_->response(n);
  const Complex across = n > 0 ? 0.5 * (at[0][1] + at[1][0]).value() : 0;
  return Eigen::Matrix2cd{{at[0][0].value(), across}, {across, at[1][1].value()}};
}

bool Response::can_recover_exciting_field() const {
  constexpr double largest_amplification = 100;  // of the solution's error
  if (host_.is_solid()) return true;
  const WideVector excess = interior_excess(particle_.radius() * 0.9);
  for (int n = 0; n <= order(); ++n) {
    if (!(std::abs((excess[n] / strength(n)).value()) < largest_amplification)) return false;
  }
  return true;
}

// The exciting wave's channel, times the strength, is D⁻¹ x.
ComplexMatrix Response::interior_shares(Point offset) const {
  if (host_.is_solid()) return interior_shares_in_solid(offset);
  const WideVector excess = interior_excess(offset.length());
  ComplexMatrix shares(1, 2 * order() + 1);
  const Complex direction = offset.direction();
  Complex turn = std::numbers::sqrt2;
  for (int n = 0; n <= order(); ++n, turn *= direction) {
    const Complex each =
        strength(n).is_zero() ? 0 : (excess[n] / strength(n)).value() * own(n)(0, 0);
    shares(channel_of(1, n, 0, 0)) = n > 0 ? each * turn.real() : each;
    if (n > 0) shares(channel_of(1, n, 0, 1)) = each * turn.imag();
  }
  return shares;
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
