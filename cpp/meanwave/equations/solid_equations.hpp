// The Foldy-Lax equations in a solid host. Graf's theorem carries the pressure and the shear wave
// apart, and each particle turns one into the other. The unknowns are those of
// particles/solid_response.hpp, in which the matrix is symmetric and balanced at any frequency.
#pragma once

#include "meanwave/equations/solid_scene.hpp"

namespace meanwave {

class SolidEquations final : public Equations {
 public:
  /// The scene must outlive this.
  explicit SolidEquations(const SolidScene& scene)
      : Equations({2, scene.wavenumber, 0, scene.radii, true}), scene_(scene) {}

  void load(const Configuration& configuration, const Orders& orders) override;
  /// The modes of the pressure potential, and then those of the shear potential.
  Border modes(int modes) const override;
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override;
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override;

 private:
  SiteList sites(std::span<const Unknown> unknowns) const {
    return {scene_, configuration(), unknowns, {}};
  }

  const SolidScene& scene_;
};

}  // namespace meanwave
