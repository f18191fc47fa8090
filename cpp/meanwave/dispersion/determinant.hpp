// The dispersion equation det(I + M) = 0, as a function of the shift δ = k*² − k²:
//
//   M_{ns,n's'} = Tₙ(s) 𝔫(s') 𝒩_{n'−n},
//   𝒩_l = 2π N_l(k a₁₂, k* a₁₂)/δ − 2π ∫ J_l(k* r) H_l(k r) δg(r) r dr.
//
// Reflection splits it into an even and an odd part, Fₙ = ±F₋ₙ. Balanced by σ = √(𝔫|Tₙ|), each is
// complex symmetric. The pole of 𝒩_l, 4i/δ for every l, adds (4i/δ) u uᵀ to the even part B, with
// u = εₙσ. It is multiplied away exactly: δ det(B + 4i uuᵀ/δ) = det B · (δ + 4i uᵀB⁻¹u).
#pragma once

#include "meanwave/dispersion/dispersion_function.hpp"
#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/special/cross_products.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

class Determinant final : public DispersionFunction {
 public:
  Determinant(const Material& material, int order, Parity parity);

  Wide operator()(Complex shift) override;

  /// 𝔫(s) Fₙ(s) at a root, for k* = k √(1 + δ/k²), up to a common factor.
  std::vector<Harmonics> null_vector(Complex shift);

  /// 𝒩_l less its pole, for k* = k √(1 + δ/k²), as [pair][l ≤ 2·order].
  WideVector kernels(Complex shift);

  void resolve(double size) override;

 private:
  struct Unknown {
    int species, order;
    Wide strength;  ///< σ
    Complex diagonal;
  };
  /// Entry (i, j) is difference·𝒩_{|n−m|} + sum·𝒩_{n+m}, with 𝒩_l in units of |H_l(k a₁₂)|.
  struct Entry {
    int difference_at, sum_at;
    double difference, sum;
  };

  void evaluate_kernels(Complex shift);
  void factor(Complex shift);
  double border(int i) const;
  std::function<double(double)> norm_bound(double height) const override;
  double norm_bound(double size, double height, const RealVector& variations) const;

  int order_, ladder_;
  double resolved_ = 0;
  std::vector<Unknown> unknowns_;
  std::vector<Entry> entries_;
  std::vector<CrossProducts> contacts_;
  WideVector inverse_units_;  ///< [pair][l]
  ComplexVector kernels_;     ///< [pair][l]
  RealVector nodes_;
  std::vector<ComplexMatrix> integrals_;  ///< [l](node, pair): what multiplies J_l(k* r)
  SymmetricSystem<double> system_;
};

}  // namespace meanwave
