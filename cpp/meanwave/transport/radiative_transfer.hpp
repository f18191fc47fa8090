// The diffuse power that leaves a layer, by radiative transfer.
//
// Directions are Gauss nodes of the angle from the normal, with θ and −θ taken together. A layer so
// thin that it scatters once is doubled until it has the whole depth (van de Hulst, 1963):
//
//   r₂ = r + t (I − r²)⁻¹ r t,    t₂ = t (I − r²)⁻¹ t.
#pragma once

#include "meanwave/transport/rates.hpp"

namespace meanwave {

/// Shares of the power that the beam loses within the layer. The rest of it is absorbed.
struct DiffuseShares {
  double reflected = 0, transmitted = 0;
};

/// `depth` is the thickness times the rate of scattering and absorption together, and may be
/// infinite. `angle` is that of the beam from the normal.
DiffuseShares diffuse_shares(const TransportRates& rates, double depth, double angle);

}  // namespace meanwave
