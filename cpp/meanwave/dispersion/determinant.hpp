// The dispersion equation det(I + M) = 0, as a function of the shift δ = k*² − k². For each of the
// host's wave types, with its own k,
//
//   M_{ns,n's'} = Tₙ(s) 𝔫(s') 𝒩_{n'−n},
//   𝒩_l = 2π N_l(k a₁₂, k* a₁₂)/δ − 2π ∫ J_l(k* r) H_l(k r) δg(r) r dr,
//
// and Tₙ is a block between the wave types. Reflection splits the equation into an even and an odd
// part. In the unknowns of particles/response.hpp, times √𝔫, each is a complex symmetric matrix B.
// It is the coupling of pair_coupling.hpp with 𝒩_l in place of H_l, and has D⁻¹ on its diagonal.
//
// 𝒩_l has the pole 4i/δ for every l. That adds (4i/δ) u uᵀ to the part with the wave's own parity,
// where u holds the unknowns' amplitudes in that wave. The pole is multiplied away exactly:
// δ det(B + 4i uuᵀ/δ) = det B · (δ + 4i uᵀB⁻¹u).
#pragma once

#include <optional>

#include "meanwave/dispersion/bulk_loops.hpp"
#include "meanwave/dispersion/parity.hpp"
#include "meanwave/linalg/bessel_sums.hpp"
#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/special/cross_products.hpp"

namespace meanwave {

/// k √(1 + δ/k²): the sign of k* that the determinant and the cross products use.
inline Complex principal_wavenumber(Complex k, Complex shift) {
  return k * std::sqrt(1.0 + shift / (k * k));
}

/// A wavenumber k*, as measured from one of the host's.
struct ShiftFrom {
  /// k* is the principal wavenumber of `k` and `given`.
  ShiftFrom(Complex other, Complex k, Complex given);

  Complex shift;            ///< k*² − other²
  bool is_flipped = false;  ///< whether the principal wavenumber of that shift is −k*

  /// What that does to J_l(k* r).
  double sign(int l) const { return is_flipped ? alternating(l) : 1; }
};

class Determinant {
 public:
  Determinant(const Material& material, int order, Parity parity);

  /// An entire function of δ whose zeros are the roots.
  Wide operator()(Complex shift);
  /// Makes the correlation integrals accurate for |k*| ≤ size.
  void resolve(double size);
  /// No root with |Im k*| ≤ height has |Re k*| beyond this, because there ‖M‖ < 1. The bound leaves
  /// recurrent scattering out.
  double root_free_beyond(double height) const;

  /// 𝔫(s) Fₙ(s) of each species at a root, for the principal k*, up to a common factor.
  std::vector<Potentials> null_vector(Complex shift);
  /// 𝒩_l of the pressure wave less its pole, for the principal k*, as [pair][l ≤ 2·order].
  WideVector kernels(Complex shift);

  /// The host's wavenumber from which δ is measured.
  Complex k() const { return material_.host.wavenumber_of(wave_); }
  const Microstructure& structure() const { return *material_.structure; }
  /// 4 Σ 𝔫|Tₙ|: the size of δ in a dilute material, and zero if nothing scatters.
  double coupling() const { return coupling_; }
  /// Foldy's estimate of δ.
  Complex dilute_shift() const { return dilute_shift_; }

 private:
  struct Unknown : Multipole {
    int species;
    Complex border;  ///< its entry of u
  };
  /// One wave type's part of an entry of B: two factors, and the places of their kernels.
  struct Term {
    int low_at, high_at;
    Complex low, high;
  };
  /// A pair of species at its contact distance.
  struct Contact {
    PairCoupling coupling;
    std::vector<CrossProducts> products;  ///< by wave type
    ComplexMatrix values, next;           ///< H_l and x H_{l+1} in the unit of l, as (l, column)
  };

  const Medium& host() const { return material_.host; }
  void add_unknowns();
  void add_contacts();
  void add_terms();
  /// The unknown's part of Fₙ, less the factor i of a shear wave.
  Wide potential(const Multipole& unknown, int species, Wave wave) const;
  void evaluate_kernels(Complex shift);
  void add_hole_kernels(int pair, Complex shift);
  Eigen::VectorXcd hole_difference(int pair, Complex shift) const;
  void factor(Complex shift);
  RealMatrix integral_variations(double height) const;
  RealMatrix kernel_bounds(double size, double height, const RealMatrix& variations) const;

  Material material_;
  Parity parity_;
  Wave wave_;
  bool has_pole_;
  int order_, ladder_;
  double coupling_ = 0, resolved_ = 0;
  Complex dilute_shift_ = 0;
  std::vector<Response> responses_;
  std::vector<Unknown> unknowns_;
  std::vector<Contact> contacts_;
  std::vector<Term> terms_;  ///< [entry of the lower triangle, by columns][wave type]
  ComplexMatrix kernels_;    ///< 𝒩_l less its pole, as ([pair][l], column)
  ComplexMatrix holes_;      ///< one pair's first term of 𝒩_l less its pole, as (l, wave type)
  RealVector nodes_;
  /// What multiplies J_l(k* r) in each wave type's high column, with a column for each pair.
  BesselSums integrals_;
  SymmetricSystem<double> system_;
};

}  // namespace meanwave
