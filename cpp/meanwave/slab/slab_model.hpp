// The mean response of a slab with a fluid host, by the effective wave or the boundary layer. A
// pair model corrects the effective wave of a uniform slab, and the boundary layer under a profile.
//
// Both give the scattering matrix of a finite slab in its own host. Interfaces to another fluid are
// then put around that mean. A half-space is the front half of such a slab, lit from behind by the
// wave that cancels the backward effective wave at its middle.
#pragma once

#include <span>

#include "meanwave/particles/interior.hpp"
#include "meanwave/slab/single_wave.hpp"
#include "meanwave/slab/slab_waves.hpp"

namespace meanwave {

class SlabModel final : public SlabWaves {
 public:
  SlabModel(const Slab& slab, const SlabOptions& options, Complex beta);

  Complex wavenumber() const override { return deep_.roots.roots[0].wavenumber; }
  Complex wavenumber_error() const override { return deep_.errors[0]; }
  double guided_wavenumber() const override {
    return std::max(std::abs(slab_.material.host.wavenumber), std::abs(wavenumber()));
  }
  int order() const override { return responses_[0].order(); }
  double discretisation_error() const override { return error_; }

  FaceStates face_states(Complex beta) const override;
  SlabResponse response(Complex beta) const override;
  ComplexVector scattered(Complex beta, const Eigen::Vector2cd& incident,
                          std::span<const double> depths) const override;

 private:
  struct Solution {
    SlabPassages passages;
    Eigen::Vector2cd entering;  ///< the host's waves, just inside the faces
    Eigen::Vector2cd leaving;   ///< those outside
  };
  RealVector wave_errors() const override { return {std::abs(wavenumber_error())}; }
  std::optional<FaceWave> face_wave() const override {
    if (!is_single_wave_) return {};
    return FaceWave{deep_.roots.roots[0], deep_.corrections[0]};
  }
  SlabResponse moved_response(Complex beta, int wave, double by) const override;
  void resolve(int step);
  SlabPassages passages(const Sheets& sheets) const;
  Solution solve(const Sheets& sheets, const Eigen::Vector2cd& incident) const;
  Complex termination(const Sheets& sheets, const SlabPassages& passages) const;
  ComplexVector field_inside(const Sheets& sheets, const Solution& solution,
                             std::span<const double> depths) const;

  SlabOptions options_;
  bool is_single_wave_, stays_passive_;
  BulkWaves deep_;  ///< far inside a half-space, or where a slab is densest
  SingleWave wave_;
  std::vector<Response> responses_;
  double thickness_ = 0, highest_ = 0, error_ = 0;
  mutable std::vector<InteriorIntegrand> interiors_;  ///< made on first use
};

}  // namespace meanwave
