// A response H over a pulse's band, solved at as few frequencies as the waveform's tolerance
// allows.
//
// The band is covered by overlapping panels (panel.hpp). Each gap between two frequencies is cut
// into pieces on which its panel is smooth, and the panel's error is integrated over them with the
// pulse's spectrum as its weight. The worst gaps then get a frequency where that error lies.
#pragma once

#include <functional>

#include "meanwave/signals/band.hpp"
#include "meanwave/signals/panel.hpp"

namespace meanwave {

/// H at some frequencies, as (frequency, receiver). Many are asked for at once, for threads to
/// share.
using FrequencyResponse = std::function<ComplexMatrix(const RealVector& omega)>;

class ResponseCurve {
 public:
  /// Solves the first frequencies. The band and the response must outlive the curve.
  ResponseCurve(const Band& band, const FrequencyResponse& response, double tolerance);

  /// What the interpolation could add to the waveform, over its peak.
  double error() const { return error_; }
  /// H where the band was cut, over its mean size. What was left out counts so many times more.
  double edge_excess() const;
  /// Solves more frequencies. Returns false if there is no room left between them.
  bool refine();

  struct Stretch {
    Panel panel;
    RealVector edges;  ///< of the pieces on which it is used, each smooth
    RealVector nodes;  ///< the frequencies that it was fitted to
    double size;       ///< of H, when it was fitted
  };
  const std::vector<Stretch>& stretches() const { return stretches_; }

 private:
  struct Gap {
    double low, high;
    double error = 0, worst_error = 0, worst_omega = 0;
  };

  void add(const RealVector& omega);
  void fit();
  ComplexMatrix mixtures() const;
  double mean_size() const;
  void measure(Stretch& stretch, int first_gap, int end_gap);

  const Band& band_;
  const FrequencyResponse& response_;
  double tolerance_, error_ = 0;
  RealVector omega_;
  ComplexMatrix values_;   ///< as (frequency, receiver)
  std::vector<Gap> gaps_;  ///< the one below each frequency, and that above the last
  std::vector<Stretch> stretches_;
};

}  // namespace meanwave
