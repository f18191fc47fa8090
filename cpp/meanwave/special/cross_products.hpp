// The paper's cross products, for x = k r and y = k* r = x √(1 + ε):
//
//   N_l = x H_l'(x) J_l(y) − y H_l(x) J_l'(y) = y H_l(x) J_{l+1}(y) − x H_{l+1}(x) J_l(y)
//
// and Q_l, the same with J for H. As ε → 0, N_l → 2i/π and Q_l → 0, and the formula cancels. There
// the multiplication theorem (DLMF 10.23.1) gives the difference from the limit as a series in ε.
#pragma once

#include "meanwave/special/wide.hpp"

namespace meanwave {

class CrossProducts {
 public:
  enum class Kind { outgoing, regular };  ///< N or Q

  CrossProducts(Kind kind, Complex x, int top);

  /// N_l or Q_l, for l = 0 … top. Both are even in l.
  WideVector values(Complex epsilon) const;
  /// (N_l − 2i/π)/ε or Q_l/ε.
  WideVector slopes(Complex epsilon) const;

 private:
  bool cancels(Complex epsilon) const;
  WideVector series(Complex epsilon) const;

  Complex x_, limit_;
  int top_;
  WideVector inner_, outer_;
};

}  // namespace meanwave
