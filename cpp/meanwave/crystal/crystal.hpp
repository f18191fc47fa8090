// A cell that repeats in both directions, at any frequency.
#pragma once

#include <functional>

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/particles/absorption.hpp"

namespace meanwave {

struct Crystal {
  Configuration configuration;
  std::function<Medium(double omega)> host;
  std::vector<std::function<Particle(double omega)>> kinds;
  /// The relative error of any T-matrix that is not that of layers.
  double noise = 0;

  Cluster at(double omega) const;
};

/// A medium or a round particle whose properties do not change, from what it is at `omega`.
std::function<Medium(double)> without_dispersion(const Medium& medium, double omega);
std::function<Particle(double)> without_dispersion(const Particle& particle, double omega);

/// The particle's radius times the largest wavenumber in it or around it.
double largest_ka_in(const Medium& host, const Particle& particle);

/// Says why the bands cannot be counted.
[[noreturn]] void refuse_count(const std::string& cause);
/// Says that `what` has loss, so that there are no bands.
[[noreturn]] void refuse_loss(const std::string& what, double omega);
/// Throws unless the host's waves travel without loss.
void require_waves_without_loss(const Medium& host, double omega);

}  // namespace meanwave
