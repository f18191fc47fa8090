// Between waves e^{inθ} and the balanced channels in which the Foldy-Lax matrix is symmetric.
#pragma once

#include "meanwave/equations/equations.hpp"
#include "meanwave/particles/particle.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

/// The modes about the origin are listed as cos 0 … cos M, then sin 1 … sin M.
constexpr int border_rows(int modes) { return modes == no_modes ? 0 : 2 * modes + 1; }

/// A particle's right-hand side, from the incident field about it. Channels are 0, cos 1, sin 1, …
Eigen::VectorXcd to_channels(const Response& response, const Harmonics& incident);
/// A particle's outgoing coefficients fₙ, from its part of the solution.
Harmonics to_outgoing(const Response& response, const Eigen::VectorXcd& channels);

/// The right-hand sides of the modes for a particle at `position`, as (mode, channel).
/// Each order n is multiplied by weights[n].
void write_modes(const WideVector& weights, Complex k, Point position,
                 Eigen::Ref<ComplexMatrix> entries);
/// Columns for the cos/sin modes, as columns for the modes −M … M.
ComplexMatrix to_exponential_modes(const ComplexMatrix& columns);
/// The T-matrix, from Bᵀ A⁻¹ B of the modes. It has a block for each pair of wave types. Throws if
/// it is not finite.
ComplexMatrix to_t_matrix(const ComplexMatrix& form, int wave_types = 1);
/// The T-matrix between channels, in place of the waves e^{inθ}.
ComplexMatrix to_channel_matrix(const ComplexMatrix& form);
/// Writes T₀₀ … T_MM of each wave type in turn, from the diagonal of Bᵀ A⁻¹ B.
void read_diagonal(const ComplexVector& form_diagonal, Eigen::VectorXcd& values,
                   int wave_types = 1);

void require_finite_solution(Complex value);

}  // namespace meanwave
