// The dispersion equation in a solid host: det(I + T·diag(M_P, M_S)) = 0, where M_P and M_S are the
// matrix of determinant.hpp at each of the host's wavenumbers.
//
// It is written for the unknowns of particles/response.hpp, as simd/solid_kernel.hpp writes
// the couplings of two particles, so that it keeps its digits at long waves. Each parity keeps the
// pole of one wave type, which is multiplied away as in a fluid: P in the even part, and S in the
// odd part.
#pragma once

#include "meanwave/dispersion/dispersion_function.hpp"
#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/particles/response.hpp"
#include "meanwave/special/cross_products.hpp"

namespace meanwave {

class SolidDeterminant final : public DispersionFunction {
 public:
  SolidDeterminant(const Material& material, int order, Parity parity);

  Wide operator()(Complex shift) override;
  void resolve(double size) override;
  /// 𝔫(s) Fₙ(s) of both potentials at a root, for k* = k √(1 + δ/k²), up to a common factor.
  std::vector<Potentials> null_vector(Complex shift);

 private:
  struct Unknown {
    int species, order, index;
    Eigen::Vector2d shares, potentials;  ///< both times √𝔫
  };
  struct Entry {
    int low_at, high_at;  ///< the rows of the kernels of the orders |n − m| and n + m
    Complex own;
    CouplingFactors factors;
  };
  /// What belongs to a pair of species at its contact distance.
  struct Contact {
    CrossProducts products[2];
    WideVector scales[2];
    ComplexMatrix ladders;  ///< ĥ as (order, P or P − S)
  };

  Entry entry(const Unknown& a, const Unknown& b) const;
  void evaluate_kernels(Complex shift);
  void factor(Complex shift);
  Complex border(const Unknown& unknown) const;
  std::function<double(double)> norm_bound(double height) const override;

  Wave wave_;
  int ladder_;
  double resolved_ = 0;
  std::vector<Response> responses_;
  std::vector<Unknown> unknowns_;
  std::vector<Entry> entries_;
  std::vector<Contact> contacts_;
  ComplexMatrix kernels_;  ///< ν_l 𝒩_l less its pole, as ([pair][l], P or P − S)
  RealVector nodes_;
  std::vector<RealVector> weights_;   ///< [pair][node], of the integrals over δg
  std::vector<ComplexMatrix> waves_;  ///< [node]: ĥ_l(k r), as (l, P or P − S)
  SymmetricSystem<double> system_;
};

}  // namespace meanwave
