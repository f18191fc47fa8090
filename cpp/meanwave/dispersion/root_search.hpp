// Every root of one dispersion determinant in a strip |Im k*| < height.
#pragma once

#include "meanwave/dispersion/determinant.hpp"
#include "meanwave/dispersion/strip_search.hpp"

namespace meanwave {

class RootSearch final : public StripSearch {
 public:
  RootSearch(const Material& material, int order, Parity parity);

  Determinant& determinant() { return determinant_; }
  bool add_from(Complex shift) override;
  void complete(double height, double half_width = INFINITY);

 private:
  Wide value(Complex shift) override { return determinant_(shift); }

  Determinant determinant_;
  double contact_, host_size_, trusted_size_ = 0, trusted_height_ = 0;
};

}  // namespace meanwave
