// A slab's mean response to plane waves, by the effective wave or the boundary layer.
//
// Both give the passages of a finite slab in its own host. Faces to another fluid are then put
// around that mean. A half-space is the first half of such a slab, under that wave from behind
// which leaves only the forward effective wave at its middle.
#pragma once

#include <span>

#include "meanwave/cylinder/models.hpp"
#include "meanwave/particles/interior.hpp"
#include "meanwave/slab/single_wave.hpp"

namespace meanwave {

struct SlabOptions {
  Model model = Model::effective_wave;  ///< or the boundary layer
  std::optional<int> order = {};
  double tolerance = 3e-4;  ///< of the boundary layer's discretisation
};

struct SlabResponse {
  Complex reflection;    ///< at x = 0
  Complex transmission;  ///< the factor on the incident wave, and 0 for a half-space
};

class SlabModel {
 public:
  /// The boundary layer is refined for waves of this β.
  SlabModel(Slab slab, const SlabOptions& options, Complex beta);

  const Slab& slab() const { return slab_; }
  Complex wavenumber() const { return roots_.roots[0].wavenumber; }
  int order() const { return responses_[0].order(); }
  double discretisation_error() const { return error_; }

  SlabResponse response(Complex beta) const;
  /// The total field less the incident one at rising depths x, on y = 0. The incident waves are
  /// given at the faces where they enter.
  ComplexVector scattered(Complex beta, const Eigen::Vector2cd& incident,
                          std::span<const double> depths) const;

 private:
  struct Solution {
    SlabPassages passages;
    Eigen::Vector2cd entering;  ///< the host's waves, just inside the faces
    Eigen::Vector2cd leaving;   ///< those outside
  };
  void resolve(int step);
  Solution solve(const Sheets& sheets, const Eigen::Vector2cd& incident) const;
  Complex termination(const Sheets& sheets, const SlabPassages& passages) const;
  ComplexVector field_inside(const Sheets& sheets, const Solution& solution,
                             std::span<const double> depths) const;

  Slab slab_;
  SlabOptions options_;
  Material deep_;  ///< far inside a half-space, or where a slab is densest
  Roots roots_;
  SingleWave wave_;
  std::vector<Response> responses_;
  double thickness_ = 0, highest_ = 0, error_ = 0;
  mutable std::vector<InteriorIntegrand> interiors_;  ///< made on first use
};

}  // namespace meanwave
