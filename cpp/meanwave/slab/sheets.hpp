// The mean sources in a slab of finite thickness L, in its own host, as sums of exponentials in x.
//
// A sheet of sources sₙ = 𝔫⟨fₙ⟩ at x′ sends (2/α) Σ sₙ (−i)ⁿ e^{inψ} e^{iα|x − x′|} dx′, forwards
// with ψ = θ and backwards with ψ = π − θ. Sources are kept over √|Tₙ|, and each exponential is 1
// at the face that it decays from, so that nothing overflows.
#pragma once

#include "meanwave/cylinder/cylinder.hpp"
#include "meanwave/slab/slab.hpp"

namespace meanwave {

/// e^{ip(x − origin)}
struct Exponential {
  Complex p;
  double origin = 0;

  Complex exponent(double x) const { return imaginary_unit * p * (x - origin); }
  Complex operator()(double x) const { return std::exp(exponent(x)); }
};

/// The profile times Σ amplitudes(wave, channel) waves(x).
struct MeanSources {
  std::vector<Exponential> waves;
  ComplexMatrix amplitudes;
};

/// Plane waves come in pairs: towards +x, and towards −x.
inline constexpr int forwards = 0, backwards = 1;

/// The response to a unit wave in each direction, which is 1 at the face where it enters.
struct SlabPassages {
  Eigen::Matrix2cd leaving;  ///< (direction out, at its last face; direction in)
  std::array<MeanSources, 2> sources;
};

class Sheets {
 public:
  /// The slab's own thickness is not used. It must outlive this, as must the responses.
  Sheets(const Slab& slab, const std::vector<Response>& responses, double thickness, Complex beta);

  const Material& material() const { return slab_.material; }
  const Response& response(int s) const { return responses_[s]; }
  double first(int s) const { return material().structure->radius(s); }
  double last(int s) const { return thickness - first(s); }
  /// The host's wave in a direction, which is 1 where it enters.
  Exponential host_wave(int direction) const {
    return direction == forwards ? Exponential{alpha, 0} : Exponential{-alpha, thickness};
  }

  /// For each channel, (2/α) (−i)ⁿ e^{inψ} √|Tₙ|.
  Eigen::VectorXcd emission(int direction) const;
  /// ∫ profile·a·b dx over the centres of a species, within `from` and `to`.
  Complex overlap(int s, Exponential a, Exponential b, double from = 0, double to = INFINITY) const;
  /// The wave that all sources behind x send to it in a direction.
  Complex sent(const MeanSources& sources, int direction, double x) const;

  const Channels channels;
  const double thickness;
  const Complex beta, alpha;

 private:
  const Slab& slab_;
  const std::vector<Response>& responses_;
};

/// A kernel's spectrum on an even grid gives its sum over images, a period apart. Beyond the
/// kernel's reach those are the host's two plane waves, and a geometric series takes them off
/// again.
struct Periodisation {
  /// The spectrum is tapered off towards `highest`.
  Periodisation(const Sheets& sheets, double reach, double highest);

  double period, highest;
  RealVector p;
  /// The images add this times what a face sends, as a wave that enters the opposite one.
  Complex image_factor;

  double window(int j) const { return taper(std::abs(p[j]) / highest); }
};

}  // namespace meanwave
