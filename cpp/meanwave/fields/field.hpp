// The field of a solved configuration, in any host. Outside particle j its wave is Σ fʲₙ Uₙ.
// Inside, it is what turns the exciting field Σ aₙ Vₙ into the interior one. In a fluid the aₙ are
// fₙ/Tₙ, unless that is 0/0 for a particle that hardly scatters: then they come from Graf's
// theorem, at the cost of a sum over all. A particle that is not round also radiates orders above
// those solved, and has its own near field.
#pragma once

#include <mutex>
#include <span>

#include "meanwave/equations/scene.hpp"
#include "meanwave/fields/wave_sum.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {

class ClusterField {
 public:
  /// The column `side` of the solutions answers the source, up to the scene's order. The first
  /// three arguments must outlive this.
  ClusterField(const Scene& scene, const Configuration& configuration, const Incident& source,
               std::span<const ComplexMatrix> solutions, int side = 0);

  /// The total field minus the incident one, to `tolerance`, with all components of each point in
  /// turn. The total is zero inside a core. `shortfall` is raised to the largest that a body has.
  ComplexVector scattered(std::span<const Point> points, double tolerance = 1e-12, int threads = 1,
                          double* shortfall = nullptr) const;

  /// One wave type's scattered potential, at a point in the host. A pressure is its own potential.
  Complex potential(Wave wave, Point at) const;

 private:
  /// What is left to do once the outgoing waves have been summed at every point.
  struct Remainder {
    std::vector<std::vector<int>> zones;  ///< the points within each body's reach
    std::vector<char> is_settled;         ///< for each point, if it is in a core
    std::mutex mutex = {};
  };

  const Response& response(int particle) const {
    return scene_.responses[configuration_.kinds[particle]];
  }
  const Body* body_of(int particle) const { return response(particle).particle().body.get(); }
  void add_inside(Patch& patch, Remainder& remainder) const;
  /// Returns their largest shortfall.
  double add_bodies(std::span<const Point> points, const Remainder& remainder, int threads,
                    ComplexVector& values) const;
  /// What a round particle adds to the field at offsets within its layers.
  std::function<FieldValue(Point)> interior(int particle) const;
  /// The field that falls on a particle in a fluid.
  Harmonics exciting(int particle) const;

  const Scene& scene_;
  const Configuration& configuration_;
  const Incident& source_;
  RealVector reaches_;                              ///< of each kind
  std::vector<Eigen::VectorXcd> channels_;          ///< each particle's part of the solution
  std::array<std::vector<Harmonics>, 2> outgoing_;  ///< [wave type][particle]
  std::vector<Harmonics> felt_;  ///< each body's exciting field, in its own frame
};

}  // namespace meanwave
