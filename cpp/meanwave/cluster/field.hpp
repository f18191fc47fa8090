// The field of a solved configuration. Outside particle j its wave is Σ fʲₙ Uₙ. Inside, it is what
// turns the exciting field Σ aₙ Vₙ into the interior one. The aₙ come from Graf's theorem and not
// from fₙ/Tₙ, which is 0/0 for a particle that hardly scatters.
#pragma once

#include <span>

#include "meanwave/cluster/foldy_lax.hpp"
#include "meanwave/particles/source.hpp"

namespace meanwave {

class ClusterField {
 public:
  /// `factored` holds `configuration` at the scene's order. The other arguments must outlive this.
  ClusterField(const Scene<double>& scene, const Configuration& configuration,
               const FoldyLax<double>& factored, const Source& source);

  /// The total field minus the incident one. The total is zero inside a core.
  ComplexVector scattered(std::span<const Point> points, int threads = 1) const;

 private:
  void evaluate(std::span<const Point> points, Complex* values) const;
  Harmonics exciting(int particle) const;

  const Scene<double>& scene_;
  const Configuration& configuration_;
  const Source& source_;
  std::vector<Harmonics> incident_, outgoing_;
  ComplexVector amplitudes_;
};

}  // namespace meanwave
