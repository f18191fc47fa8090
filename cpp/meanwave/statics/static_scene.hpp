// What all configurations of some inclusions share, in one of the three problems of statics.
//
// As for waves, a response is factored as T = s D s with D of size 1, so that the matrix of the
// equations is balanced and has D⁻¹ on its diagonal.
#pragma once

#include "meanwave/equations/any_scene.hpp"
#include "meanwave/statics/composite.hpp"

namespace meanwave {

/// One unknown of a particle. They are in the order of `channel_of`, less those that are absent.
struct StaticChannel {
  int order;
  int power;     ///< of a/w
  bool is_beta;  ///< in plane strain; a harmonic field's terms count as α
  bool is_sine;
};

struct StaticResponse {
  RealVector scales;                     ///< s, for each channel
  std::vector<Eigen::Matrix2cd> blocks;  ///< D⁻¹ between α and β, for each order
  /// A stretch e along z, under which the host contracts freely, acts on it as a dilatation of
  /// `drive`·e does. Its polarisation along z, per area, is `drive` times that across z, plus
  /// `axial`·e.
  Complex drive = 0, axial = 0;
};

/// Threads may share it.
struct StaticScene : AnyScene {
  /// Throws if an inclusion resonates.
  StaticScene(Statics problem, const Composite& composite, int order);

  std::unique_ptr<Equations> equations() const override;
  int wave_types() const { return wave_types_of(problem); }
  /// A harmonic field has no monopole, and plane strain no force or torque.
  int absent_channels() const { return 2 * wave_types() - 1; }

  Statics problem;
  Phase host;
  std::vector<StaticChannel> channels;
  std::vector<StaticResponse> responses;
  /// (−1)ⁿ (n + m − 1)!/((n − 1)! (m − 1)! √(nm)), for the powers n and m.
  RealMatrix translation;
  double strongest = 0;  ///< the largest scale of any channel
  double largest_radius = 0;

 private:
  StaticResponse response_of(const Inclusion& inclusion) const;
};

/// The channels that a uniform strain drives: the dilatation if there is one, and then the cosine
/// and the sine of the first power of α.
std::span<const int> dipole_channels(Statics problem);

}  // namespace meanwave
