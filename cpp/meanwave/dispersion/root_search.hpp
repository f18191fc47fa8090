// Every root of one determinant in a strip |Im k*| < height.
//
// Known roots are divided out. The winding number of what remains, round a box, counts those still
// missing (the argument principle), and its first moment says where Muller's method should start.
// Boxes are halved until the count is zero. The determinant is even in k*, so half the strip's
// boundary gives its count.
#pragma once

#include <map>
#include <optional>

#include "meanwave/dispersion/determinant.hpp"

namespace meanwave {

class RootSearch {
 public:
  RootSearch(const Material& material, int order, Parity parity);

  Determinant& determinant() { return determinant_; }
  /// The values of δ = k*² − k² found so far, some perhaps outside the strip.
  const ComplexVector& shifts() const { return shifts_; }

  /// Runs Muller's method from δ, and returns whether that gave a new root.
  bool add_from(Complex shift);
  void complete(double height, double half_width = INFINITY);

 private:
  struct Box {
    Complex low, high;
  };
  struct Winding {
    Complex change = 0, moment = 0;   ///< ∫ d log f and ∫ z d log f
    std::optional<Complex> obstacle;  ///< a root on the path
    int count() const { return int(std::llround(change.imag() / (2 * pi))); }
  };

  Complex shift_at(Complex wavenumber) const;
  Wide deflated(Wide value, Complex shift) const;
  Wide sample(Complex wavenumber);
  Winding wind(std::initializer_list<Complex> corners);
  void follow(Complex from, Wide at_from, Complex to, Wide at_to, Winding& winding);
  void fill(Box box, int depth);

  Determinant determinant_;
  /// Segments of a path: the length that is always safe, the longest, and that allowed for the
  /// next.
  double safe_segment_ = 0, longest_segment_ = 0, next_segment_ = 0;
  double contact_, host_size_, trusted_size_ = 0, trusted_height_ = 0;
  ComplexVector shifts_;
  std::map<std::pair<double, double>, Wide> samples_;
};

}  // namespace meanwave
