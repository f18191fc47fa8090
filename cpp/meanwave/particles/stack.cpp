#include "meanwave/particles/stack.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/elastic.hpp"

namespace meanwave {

Stack::Stack(const Particle& particle, Fluid host, int order, Amplitudes seed)
    : layers_(particle.layers),
      order_(order),
      seed_(seed),
      is_coreless_(particle.core_radius == 0),
      radius_(particle.core_radius),
      density_(layers_.empty() ? host.density : layers_[0].fluid.density) {
  const bool is_hard = particle.core == Particle::Core::hard;
  for (int n = 0; n <= order; ++n)
    traces_.push_back(is_hard ? Trace{1.0, double(n)} : Trace{0.0, 1.0});
  for (auto layer = layers_.begin(); layer != layers_.end();) {
    if (!layer->is_solid()) {
      cross_fluid(*layer++);
      continue;
    }
    const auto end = std::find_if_not(layer, layers_.end(), std::mem_fn(&Layer::is_solid));
    cross_solids({layer, end}, is_hard && layer == layers_.begin(),
                 end == layers_.end() ? host.density : end->fluid.density);
    layer = end;
  }
  enter(host);
}

void Stack::enter(Fluid fluid) {
  std::vector<Amplitudes>& waves = waves_.emplace_back(order_ + 1, seed_);
  if (radius_ == 0) return;
  const RadialWaves here(fluid.wavenumber * radius_, order_);
  const Complex contrast = fluid.density == density_ ? 1 : fluid.density / density_;
  for (int n = 0; n <= order_; ++n) {
    const auto& [value, slope] = traces_[n];
    waves[n] =
        here.amplitudes(n, {value, value * (double(n) * (1.0 - contrast)) + slope * contrast});
  }
}

void Stack::cross_fluid(const Layer& layer) {
  enter(layer.fluid);
  const RadialWaves there(layer.fluid.wavenumber * layer.radius, order_);
  for (int n = 0; n <= order_; ++n) traces_[n] = there.trace(n, waves_.back()[n]);
  radius_ = layer.radius;
  density_ = layer.fluid.density;
}

void Stack::cross_solids(std::span<const Layer> solids, bool is_clamped, Complex next_density) {
  const BondedSolids bonded(solids, radius_, order_);
  const int first = length(waves_);
  scalings_.resize(order_ + 1, 1.0);
  waves_.resize(first + solids.size(), std::vector<Amplitudes>(order_ + 1));
  for (int n = 0; n <= order_; ++n) {
    check_interrupt();
    const auto& [value, slope] = traces_[n];
    const WettedFace inner{value, (value * double(n) - slope) / density_};
    const auto [outer, share, scaling, pressures] =
        bonded.cross(n, is_clamped ? std::nullopt : std::optional(inner));
    scalings_[n] *= scaling;
    for (int l = 0; l < length(waves_); ++l)
      waves_[l][n] = l < first ? waves_[l][n] * share : pressures[l - first];
    traces_[n] = {outer.pressure, outer.pressure * double(n) - outer.motion * next_density};
  }
  radius_ = solids.back().radius;
  density_ = next_density;
}

// The seed Jₙ(kr) goes as kⁿ, which is not smooth where k² changes sign, as in a plasma.
WideVector Stack::jost() const {
  const bool has_seed = !layers_.empty() && !layers_[0].is_solid() && is_coreless_;
  WideVector values = has_seed ? wave_scales(layers_[0].fluid.wavenumber * radius_, order_)
                               : WideVector(order_ + 1, 1.0);
  for (int n = 0; n <= order_; ++n)
    values[n] = outside(n).regular / (scalings_.empty() ? values[n] : values[n] * scalings_[n]);
  return values;
}

WideVector Stack::field(double r) const {
  int index = 0;
  while (index + 1 < length(layers_) && r > layers_[index].radius) ++index;
  const Complex x = layers_[index].fluid.wavenumber * r;
  const std::vector<Amplitudes>& waves = waves_[index];
  const bool is_regular = std::ranges::all_of(waves, &Wide::is_zero, &Amplitudes::outgoing);
  WideVector values = bessel_j(x, order_);
  const WideVector h = is_regular ? WideVector(order_ + 1) : hankel(x, order_);
  for (int n = 0; n <= order_; ++n)
    values[n] = waves[n].regular * values[n] + waves[n].outgoing * h[n];
  return values;
}

}  // namespace meanwave
