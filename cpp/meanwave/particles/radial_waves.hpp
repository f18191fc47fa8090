// The waves u = A Jₙ(x) + B Hₙ(x) at one radius. Their slope is carried as p = n u − r ∂u/∂r, which
// does not cancel at long waves.
#pragma once

#include "meanwave/special/bessel.hpp"

namespace meanwave {

struct Amplitudes {
  Wide regular, outgoing;

  Amplitudes operator*(const Wide& factor) const { return {regular * factor, outgoing * factor}; }
  Amplitudes operator+(const Amplitudes& other) const {
    return {regular + other.regular, outgoing + other.outgoing};
  }
};

struct Trace {
  Wide value, slope;  ///< u and p
};

class RadialWaves {
 public:
  RadialWaves(Complex x, int order) : x_(x), j_(bessel_j(x, order + 1)), h_(hankel(x, order + 1)) {}

  Complex argument() const { return x_; }
  Trace trace(int n, const Amplitudes& amplitudes) const {
    const auto& [a, b] = amplitudes;
    return {a * j_[n] + b * h_[n], (a * j_[n + 1] + b * h_[n + 1]) * x_};
  }
  Amplitudes amplitudes(int n, const Trace& trace) const {
    const Complex inverse_wronskian{0, -pi / 2};
    return {(trace.slope * h_[n] - trace.value * (h_[n + 1] * x_)) * inverse_wronskian,
            (trace.value * (j_[n + 1] * x_) - trace.slope * j_[n]) * inverse_wronskian};
  }

 private:
  Complex x_;
  WideVector j_, h_;
};

}  // namespace meanwave
