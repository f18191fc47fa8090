// The Foldy-Lax equations in any host. For one wave type they are
//
//   fⁱₙ = Tⁱₙ [ Σ V_{m−n}(k rᵢ) gₘ + Σ_{j≠i} Σ U_{m−n}(k(rᵢ − rⱼ)) fʲₘ ].
//
// In the basis εₙ cos nθ, εₙ sin nθ (ε₀ = 1, otherwise √2) reciprocity makes A = T⁻¹ − G symmetric,
// and the cluster's T-matrix is Bᵀ A⁻¹ B, where B expands the incident modes about each particle.
// With two, Graf's theorem carries each apart, and Tₙ is a block that turns one into the other.
// Both sides are balanced as particles/response.hpp says. Without that, a higher order gives a
// worse answer.
//
// A round particle's unknowns are these channels. Any other particle's are the mixtures of channels
// that particles/body.hpp describes, turned with the particle.
#pragma once

#include "meanwave/equations/orders.hpp"
#include "meanwave/equations/round_assembly.hpp"

namespace meanwave {

class FoldyLax final : public Equations {
 public:
  /// The scene must outlive this.
  explicit FoldyLax(const Scene& scene);

  void load(const Configuration& configuration, const Orders& orders) override;
  Border modes(int modes) const override;
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override;
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  double importance(Unknown unknown) const override {
    return importances_(unknown.particle, order_of_channel(setting().wave_types, unknown.channel));
  }
  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override;
  void mix(int particle, Eigen::Ref<ComplexMatrix> sides) const override;
  ComplexMatrix unmixed(int particle, ComplexMatrix solutions) const override;

  bool has_tuned_assembly() const override {
    return scene_.is_round && !scene_.row_table && scene_.kernel->as_scalar();
  }
  const Scene* plain_scene() const override { return has_tuned_assembly() ? &scene_ : nullptr; }
  void assemble(SymmetricSystem<double>& system, int modes, int threads) override;
  void assemble(SymmetricSystem<float>& system, int modes, int threads) override;

 private:
  const Response& response(int particle) const {
    return scene_.responses[configuration().kinds[particle]];
  }
  const Body* body_of(int particle) const { return response(particle).particle().body.get(); }
  SiteList sites(std::span<const Unknown> unknowns, Point shift = {}) const {
    return {*scene_.kernel, configuration(), unknowns, mixings_, shift};
  }

  const Scene& scene_;
  std::vector<RealMatrix> mixings_;  ///< empty if every particle is round
  OrderImportances importances_;
  RoundAssembly<double> double_assembly_;
  RoundAssembly<float> single_assembly_;
};

}  // namespace meanwave
