// A material's effective waves over a band of frequencies, from solves at a few of them.
//
// A plate's response rings, but the waves in it are smooth. So k*/k − 1 and the amplitudes Fₙ/Tₙ
// are interpolated, by one polynomial each. The host's k, the particles' Tₙ and the automatic
// model's bounds on the loss, which have kinks, are applied exactly at each frequency.
//
// The nodes are Leja points: each lies where the polynomial through the earlier ones is least
// sure, for the accuracy wanted there. So each new node first tests that polynomial, and the curve
// is settled once two in a row pass. A narrow resonance could lie between the nodes, but it shows
// in Foldy's k*, which is cheap. That is interpolated too, and checked at every frequency.
//
// The roots are counted at the first nodes, which span the band. Later ones follow those roots, and
// count only if a root is not where it was expected.
#pragma once

#include "meanwave/dispersion/effective_waves.hpp"

namespace meanwave {

/// The waves at one frequency, as numbers to interpolate.
struct WaveNode {
  double omega;
  ComplexVector values;
  RealVector sensitivities;  ///< the plate's relative change, per change in each value
  ComplexVector errors;      ///< of each wave's k*, over the host's |k|
  RealVector corrections;    ///< as in BulkModel
};

struct WaveCurve {
  /// How long the waves stay in the plate, which says how well their phase must be known.
  struct Exposure {
    double thickness;  ///< infinite for a half-space
    double duration;   ///< of the record, or infinite
  };

  Model model;
  std::optional<int> order;
  Exposure exposure;
  /// Rising frequencies, and the relative error that the plate's response may have at each.
  RealVector omega, allowed;
  std::vector<WaveNode> nodes = {};
  /// Each node's error as predicted from the earlier nodes, divided by the allowed error.
  RealVector misses = {};

  /// The frequencies of the next nodes, in order. It is empty once the curve is settled, or has
  /// proved too rough.
  RealVector wanted(int count) const;
  /// Nothing is returned for waves that cannot be interpolated, such as one that runs backwards.
  std::optional<WaveNode> solve(const Material& material, double at) const;
  void add(WaveNode node);
  bool is_settled() const;

  /// Nothing is returned outside the band, or where the material has a feature that the nodes
  /// missed.
  std::optional<BulkWaves> waves(const Material& material, double at) const;
};

}  // namespace meanwave
