// A particle that is not round, at one frequency and in its own frame.
//
// Its T-matrix is kept between channels, and in units of the waves' sizes sₙ on the circle that
// holds it, where entries of any order are about 1 or less. Many fields hardly touch a slender
// body, so T is nearly singular and must not be inverted. Exact solves use
//
//   T = W Q M Qᵀ W
//
// instead. The weights W bound each row, the real Q holds what is singular, and M is of size 1. A
// particle's unknowns are then the columns of Q, with M⁻¹ on the diagonal. As Q is real, so are
// the hierarchical solver's interpolations, and turning the body only turns the rows of Q.
#pragma once

#include <map>
#include <mutex>
#include <span>

#include "meanwave/translation/channels.hpp"

namespace meanwave {

struct BodyFactors {
  RealMatrix mixing;      ///< Q
  RealMatrix unmixing;    ///< its pseudo-inverse
  ComplexMatrix inverse;  ///< M⁻¹
};

/// Inside a body it is the total field, and outside it the body's own scattered one.
struct NearValue {
  Complex value = 0;
  bool is_total = true;
  double shortfall = 0;  ///< its likely error, if the body missed its own tolerance
};

/// Known from outside alone, unless a subclass knows more. Threads may share it.
class Body {
 public:
  /// `scaled` is Tₙₘ/(sₙsₘ) between channels.
  Body(Complex k, double radius, ComplexMatrix scaled);
  virtual ~Body() = default;

  /// From a T-matrix between the orders −M … M, which may hold noise.
  static std::shared_ptr<Body> given(Complex k, double radius, const ComplexMatrix& t_matrix);

  double radius() const { return radius_; }
  int order() const { return length(sizes_) - 1; }
  const WideVector& weights() const { return weights_; }
  Wide mean_t(int n) const;
  /// The largest |Tₙₘ| of a row.
  const Wide& strongest(int n) const { return strongest_[n]; }
  /// Between the orders −top … top.
  ComplexMatrix t_matrix(int top) const;
  /// The factors of T cut at `top`. Each is computed once.
  const BodyFactors& factors(int top) const;

  /// About how much memory it holds, with the factors computed so far.
  virtual double bytes() const;

  /// Every order of what it scatters.
  Harmonics scattered(const Harmonics& exciting) const;
  /// The field that it scatters so, as far as that touches it.
  Harmonics exciting(const Harmonics& outgoing) const;
  /// Whether it scatters too little for that.
  bool is_faint() const;

  /// Nearer than this, `near_field` stands in for the outgoing waves.
  virtual double reach() const { return radius_; }
  virtual std::vector<NearValue> near_field(const Harmonics& exciting,
                                            std::span<const Point> points, int threads) const;
  /// As Response::interior_excess, in the mean over orientations.
  virtual WideVector mean_excess(double r, int top) const;
  /// The same body with every wavenumber times `factor`, or null if that is not known. It has the
  /// T-matrix of a body that is so many times as large.
  virtual std::shared_ptr<const Body> resized(double /*factor*/) const { return {}; }
  /// The same, if it has a limit at long waves.
  virtual std::shared_ptr<const Body> slowed(double factor) const { return resized(factor); }

 protected:
  Complex k() const { return k_; }
  const WideVector& sizes() const { return sizes_; }
  /// A regular field as channels, in units of 1/sₙ.
  Eigen::VectorXcd scaled_channels(const Harmonics& exciting) const {
    return channels_of(exciting.to_order(order()), sizes_);
  }

 private:
  BodyFactors factorise(int top) const;

  Complex k_;
  double radius_;
  ComplexMatrix scaled_;
  WideVector sizes_, weights_, strongest_;
  Eigen::VectorXd balance_;  ///< sₙ/Wₙ of each channel, or 0
  mutable std::mutex mutex_;
  mutable std::map<int, BodyFactors> factors_;
};

}  // namespace meanwave
