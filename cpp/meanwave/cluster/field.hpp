// The field of a solved configuration. Outside particle j its wave is Σ fʲₙ Uₙ. Inside, it is what
// turns the exciting field Σ aₙ Vₙ into the interior one. The aₙ are fₙ/Tₙ, unless that is 0/0 for
// a particle that hardly scatters: then they come from Graf's theorem, at the cost of a sum over
// all.
#pragma once

#include <span>

#include "meanwave/cluster/far_field.hpp"
#include "meanwave/cluster/scene.hpp"
#include "meanwave/particles/source.hpp"

namespace meanwave {

/// The coefficients of a source about each particle. Throws if it lies inside one.
std::vector<Harmonics> incident_waves(const Scene<double>& scene,
                                      const Configuration& configuration, const Source& source);

class ClusterField {
 public:
  /// `outgoing` holds each particle's fₙ, to the scene's order. The rest must outlive this.
  ClusterField(const Scene<double>& scene, const Configuration& configuration, const Source& source,
               std::vector<Harmonics> outgoing);

  /// The total field minus the incident one, to `tolerance`. The total is zero inside a core.
  ComplexVector scattered(std::span<const Point> points, double tolerance = 1e-12,
                          int threads = 1) const;

 private:
  void add_near(Patch& patch) const;
  void add_interior(int particle, const Harmonics& exciting, Point offset, Complex& value) const;
  Harmonics exciting(int particle) const;

  const Scene<double>& scene_;
  const Configuration& configuration_;
  const Source& source_;
  std::vector<Harmonics> outgoing_;
  ComplexVector amplitudes_;
};

}  // namespace meanwave
