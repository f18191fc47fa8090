// The coupling between the unknowns of two particles, in any host.
//
// Let two unknowns have the orders n and m, and the amplitudes A and A′ in each wave type. Their
// coupling at a distance r is a low term, of order |n − m|, plus or minus a high term, of order n +
// m:
//
//   low = Σ A A′ H_{|n−m|}(k r),      high = Σ ± A A′ H_{n+m}(k r),      summed over wave types.
//
// In a solid, the high terms of P and S have opposite signs, and nearly cancel at long waves. So
// they are written in the long-wave basis of simd/solid_kernel.hpp, P and P − S, where nothing
// cancels. The ladders that these terms use are the columns
//
//   P:  H_l(k_P r),       S:  (k_S/k_P)ˡ H_l(k_S r),       P − S:  their difference.
//
// A fluid has only the first. All are kept in units of |H_l(k_P a₁₂)|, so that they stay in range.
#pragma once

#include "meanwave/particles/response.hpp"

namespace meanwave {

/// The column of each wave type's low term, and that of its high term.
constexpr int low_column(Wave wave) { return wave; }
constexpr int high_column(Wave wave) { return 2 * wave; }
inline constexpr int difference_column = high_column(shear_wave);

/// As [column][l].
using Ladders = std::vector<WideVector>;
/// For l = 0 … top, without their unit.
Ladders outgoing_ladders(const Medium& host, double distance, int top);

/// One of a particle's unknowns: a column of M in response.hpp, times `weight`.
struct Multipole {
  Multipole(const Response& response, int order, int index, double weight = 1);

  int order, index;
  std::array<Wide, 2> scales;      ///< by wave type, with the weight, and with √½ at order 0
  std::array<double, 2> shares{};  ///< of the two waves of the long-wave basis

  /// A over its scale.
  double amplitude(Wave wave) const {
    return wave == pressure_wave ? shares[0] + shares[1] : shares[1];
  }
};

class PairCoupling {
 public:
  /// For unknowns up to `order`, of two particles that touch at the distance `contact`.
  PairCoupling(const Medium& host, double contact, int order);

  /// What multiplies one wave type's low column at the order |n − m|, and its high column at n + m.
  struct Factors {
    Complex low, high;
  };
  Factors factors(const Multipole& a, const Multipole& b, Wave wave) const;

  /// The ladders at contact, up to l = 2·order + 1, without their unit.
  const Ladders& at_contact() const { return at_contact_; }
  /// What takes H_l of this wave type to its column, unit included.
  const Wide& scale(int l, Wave wave = pressure_wave) const { return scales_[wave][l]; }
  /// Ladders in their unit and times `factor`, as (l, column).
  ComplexMatrix scaled(const Ladders& ladders, const Wide& factor) const;

 private:
  Ladders at_contact_;
  std::array<WideVector, 2> scales_, inverse_scales_;  ///< [wave type][l]
};

}  // namespace meanwave
