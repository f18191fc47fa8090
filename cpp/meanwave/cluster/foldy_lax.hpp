// The Foldy-Lax equations of one configuration:
//
//   fⁱₙ = Tⁱₙ [ Σ V_{m−n}(k rᵢ) gₘ + Σ_{j≠i} Σ U_{m−n}(k(rᵢ − rⱼ)) fʲₘ ].
//
// In the basis εₙ cos nθ, εₙ sin nθ (ε₀ = 1, otherwise √2) reciprocity makes T⁻¹ − G symmetric, and
// the cluster's T-matrix is Rᵀ (T⁻¹ − G)⁻¹ R, where R expands the incident modes about each
// particle. Both sides are balanced by √|Tₙ|; without that, a higher order gives a worse answer.
// Unknowns are sorted by order, so that one factorisation holds every lower truncation too,
// if the particles are round. Others mix their orders, and take the plainer route of equations.hpp.
#pragma once

#include "meanwave/cluster/basis.hpp"
#include "meanwave/cluster/equations.hpp"
#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

/// A workspace, for one thread, that can be used for many configurations of one scene.
template <class Real>
class FoldyLax {
 public:
  explicit FoldyLax(const Scene<Real>& scene, Pivoting pivoting = Pivoting::when_needed)
      : scene_(scene), system_(pivoting) {}

  /// Throws TooLargeError if `copies` such systems would not fit.
  static void require_room(double count, int order, int modes, int copies = 1);

  /// Unless the scene is round, the configuration must outlive the factors.
  void factor(const Configuration& configuration, int order, int modes, int threads = 1);
  bool pivoted() const { return system_.pivoted(); }

  /// Writes T₀₀ … T_MM, with the particles cut at `order`. Rising orders are cheapest.
  void diagonal(int order, Complex* values);
  /// Bᵀ A⁻¹ B of the modes: see basis.hpp.
  ComplexMatrix form() const { return system_.border_form(); }
  /// Each particle's fₙ, from the coefficients of the incident field about it.
  std::vector<Harmonics> solve(const std::vector<Harmonics>& incident) const;

 private:
  simd::Assembly<Real> describe(const Configuration& configuration);
  void tabulate_regular_waves(const Configuration& configuration);
  void factor_mixed(const Configuration& configuration, int threads);

  const Scene<Real>& scene_;
  SymmetricSystem<Real> system_;
  int order_ = 0, modes_ = no_modes;
  std::optional<Equations> equations_;
  std::vector<int> kinds_;
  std::vector<Real> arrays_;
  ComplexVector regular_;
  RealVector ladder_;
  std::vector<AlignedBuffer> scratch_;
};

}  // namespace meanwave
