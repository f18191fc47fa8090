// What the root search needs of a dispersion equation, in a fluid or in a solid host.
#pragma once

#include <optional>

#include "meanwave/dispersion/bulk_loops.hpp"

namespace meanwave {

/// Under reflection in the wave's direction. In a solid host, the effective pressure wave is even
/// and the shear wave is odd.
enum class Parity { even, odd };

/// The host's wave type to which roots of this parity belong.
inline Wave wave_of(const Medium& host, Parity parity) {
  return parity == Parity::odd ? host.slowest_wave() : pressure_wave;
}
/// The parity of the host's own wave.
inline Parity parity_of(const Medium&, Wave wave) {
  return wave == shear_wave ? Parity::odd : Parity::even;
}

/// The host's wavenumber from which the shift δ = k*² − k² of a root is measured.
inline Complex reference_wavenumber(const Medium& host, Parity parity) {
  return host.wavenumber_of(wave_of(host, parity));
}

class DispersionFunction {
 public:
  virtual ~DispersionFunction() = default;

  /// An entire function of δ whose zeros are the roots.
  virtual Wide operator()(Complex shift) = 0;
  /// Makes the correlation integrals accurate for |k*| ≤ size.
  virtual void resolve(double size) = 0;
  /// No root with |Im k*| ≤ height has |Re k*| beyond this, because there ‖M‖ < 1.
  double root_free_beyond(double height) const;

  Complex k() const { return reference_wavenumber(material_.host, parity_); }
  const Microstructure& structure() const { return *material_.structure; }
  /// 4 Σ 𝔫|Tₙ|: the size of δ in a dilute material, and zero if nothing scatters.
  double coupling() const { return coupling_; }
  /// Foldy's estimate of δ.
  Complex dilute_shift() const { return dilute_shift_; }

 protected:
  DispersionFunction(Material material, Parity parity)
      : material_(std::move(material)), parity_(parity) {}

  /// Fₙ = sign · F₋ₙ
  double sign() const { return parity_ == Parity::even ? 1 : -1; }
  std::optional<BulkLoops::Terms> loop_terms(Complex shift) const {
    if (!material_.loops) return {};
    return material_.loops->whole(k() * std::sqrt(1.0 + shift / (k() * k())),
                                  material_.loop_weight);
  }

  /// A bound on ‖M‖ within this height, as a function of the least |k*|. It leaves the loops out.
  virtual std::function<double(double)> norm_bound(double height) const = 0;

  Material material_;
  Parity parity_;
  double coupling_ = 0;
  Complex dilute_shift_ = 0;
};

/// A bound on |slope·J_l(y) − value·y J_l′(y)|/cosh(Im y) for any l, from the envelopes
/// 0.8 |y|^{−1/3} of J_l (Landau, 2000, on the real axis) and 0.9 |y|^{−1/2} of J_l′.
inline double cross_product_bound(double slope, double value, double y) {
  return slope * std::min(1.0, 0.8 / std::cbrt(y)) + value * std::min(y, 0.9 * std::sqrt(y));
}

/// δg √r cosh(height·r) at the nodes, and zero outside the pair's range.
RealVector correlation_envelope(const PairCorrelation& pair, const RealVector& nodes,
                                double height);

/// The variation of envelope·f, where `f` takes the index of a node. Integrating by parts,
/// |∫ δg f J_l(k* r) r dr| ≲ |k*|^{−3/2} times this.
template <class Function>
double variation(const RealVector& envelope, const Function& f) {
  double sum = 0;
  Complex previous = 0;
  for (int q = 0; q < length(envelope); ++q) {
    if (envelope[q] == 0) continue;
    const Complex value = envelope[q] * f(q);
    sum += std::sqrt(std::norm(value - previous));
    previous = value;
  }
  return sum + std::abs(previous);
}

std::unique_ptr<DispersionFunction> make_dispersion_function(const Material& material, int order,
                                                             Parity parity);

}  // namespace meanwave
