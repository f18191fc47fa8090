// Whether matter takes energy from waves, or gives it to them.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {

/// Whether its density or a modulus is complex. That differs from Medium::is_lossless, which asks
/// whether waves travel undamped: they also decay in a plasma, which absorbs nothing.
bool absorbs(const Medium& medium);
/// Layers are judged by their media, and any other particle by whether its T-matrix conserves
/// energy in a lossless host. `noise` is the relative error of that T-matrix.
bool absorbs(const Particle& particle, double noise = 0);

/// The T-matrix of a particle that is given or not round, between the orders −top … top.
ComplexMatrix given_t_matrix(const Particle& particle, int top);

}  // namespace meanwave
