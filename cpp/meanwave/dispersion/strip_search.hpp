// Every root of an even function of a wavenumber k*, in a strip |Im k*| < height.
//
// Known roots are divided out. The winding number of what remains, round a box, counts those still
// missing (the argument principle), and its first moment says where Muller's method should start.
// Boxes are halved until the count is zero. As the function is even, half the strip's boundary
// gives its count, and its variable is the shift δ = k*² − k².
#pragma once

#include <map>

#include "meanwave/dispersion/muller.hpp"

namespace meanwave {

class StripSearch {
 public:
  virtual ~StripSearch() = default;

  /// The values of δ found so far, some perhaps outside the strip.
  const ComplexVector& shifts() const { return shifts_; }
  /// Runs Muller's method from δ, and returns whether that gave a new root.
  virtual bool add_from(Complex shift) = 0;

 protected:
  struct Strip {
    double half_width, height;
    double length;  ///< roots are about π over this apart
    /// Segments of a path: the length that is always safe, and the longest.
    double safe_segment, longest_segment;
  };
  /// Whether every root in the strip is known.
  bool is_complete(const Strip& strip);
  void find_all(const Strip& strip);
  bool add_by_muller(Complex shift, const MullerSettings& settings);

  Complex k_ = 0;

 private:
  struct Box {
    Complex low, high;
  };
  struct Winding {
    Complex change = 0, moment = 0;   ///< ∫ d log f and ∫ z d log f
    std::optional<Complex> obstacle;  ///< a root on the path
    int count() const { return int(std::llround(change.imag() / (2 * pi))); }
  };

  virtual Wide value(Complex shift) = 0;
  Complex shift_at(Complex wavenumber) const;
  Wide deflated(Wide value, Complex shift) const;
  Wide sample(Complex wavenumber);
  bool has_none_missing(const Strip& strip);
  Winding wind(std::initializer_list<Complex> corners);
  void follow(Complex from, Wide at_from, Complex to, Wide at_to, Winding& winding);
  void fill(Box box, int depth);

  double safe_segment_ = 0, longest_segment_ = 0;
  double next_segment_ = 0;  ///< the length that is allowed for the next
  ComplexVector shifts_;
  std::map<std::pair<double, double>, Wide> samples_;
};

}  // namespace meanwave
