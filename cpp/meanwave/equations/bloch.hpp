// The Foldy-Lax equations of a configuration that repeats, in one direction or both, where the
// field of the image at R is e^{iq·R} times the cell's. Any host and any particles will do.
//
// The couplings are those of simd/solid_kernel.hpp, with a lattice sum in place of each outgoing
// wave. A fluid is the case without O₂. Reciprocity makes A(q) the transpose of A(−q), so A is not
// symmetric.
#pragma once

#include "meanwave/equations/foldy_lax.hpp"
#include "meanwave/equations/lattice_sums.hpp"

namespace meanwave {

/// L of ewald_split.hpp.
double scale_of_sums(const Scene& scene, const Configuration& configuration);

class BlochEquations final : public Equations {
 public:
  /// The scene must outlive this. The sums are right to well below `tolerance`.
  BlochEquations(const Scene& scene, Wavevector bloch, double tolerance);

  /// Every particle gets the highest order.
  void load(const Configuration& configuration, const Orders& orders) override;
  Border modes(int modes) const override { return plain_.modes(modes); }
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override {
    plain_.add_own(particle, block);
  }
  /// Each list must hold all the unknowns of consecutive particles.
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  /// Throws: only the hierarchical solver asks, and it needs symmetry.
  RealMatrix couplings(std::span<const Unknown>, const Outside&, Precision) const override;
  void mix(int particle, Eigen::Ref<ComplexMatrix> sides) const override {
    plain_.mix(particle, sides);
  }
  ComplexMatrix unmixed(int particle, ComplexMatrix solutions) const override {
    return plain_.unmixed(particle, std::move(solutions));
  }

  /// The amplitudes of the free waves, each over i√strength. With them the matrix has no poles.
  int free_wave_unknowns() const override { return length(sums_->free_waves()); }
  void write_free_waves(ComplexMatrix& whole) const override;

  const LatticeSums& sums() const { return *sums_; }

 private:
  /// What multiplies the sums of the orders |n − m| and n + m, whatever the particles.
  struct Factors {
    std::array<Complex, 2> low;  ///< of each wave type
    double high;
  };
  /// An unknown's shares of O₁ and O₂, times (a/2L)ⁿ.
  using Shares = std::array<Complex, 2>;

  /// `parts` holds, for each ladder and order, the sums with cos lθ and with sin lθ.
  template <int Types>
  void couple(int target, int source, const Complex* parts, Eigen::Ref<ComplexMatrix> block) const;

  const Scene& scene_;
  FoldyLax plain_;
  Wavevector bloch_;
  double tolerance_;
  int order_ = 0;
  std::optional<LatticeSums> sums_;
  std::vector<Factors> factors_;  ///< [m][n]
  std::vector<Shares> shares_;    ///< [kind][n][unknown]
};

}  // namespace meanwave
