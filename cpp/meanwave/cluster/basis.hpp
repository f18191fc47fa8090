// Between waves e^{inθ} and the balanced channels in which the Foldy-Lax matrix is symmetric.
#pragma once

#include "meanwave/particles/particle.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

inline constexpr int no_modes = -1;

/// The modes about the origin are listed as cos 0 … cos M, then sin 1 … sin M.
constexpr int border_rows(int modes) { return modes == no_modes ? 0 : 2 * modes + 1; }

/// A particle's right-hand side, from the incident field about it. Channels are 0, cos 1, sin 1, …
Eigen::VectorXcd to_channels(const Response& response, const Harmonics& incident);
/// Its fₙ, from its solution.
Harmonics to_outgoing(const Response& response, const Eigen::VectorXcd& channels);

/// The right-hand sides of the modes for a particle at `position`, as (mode, channel).
void write_modes(const Response& response, Complex k, Point position,
                 Eigen::Ref<ComplexMatrix> entries);
/// Columns for the cos/sin modes, as columns for the modes −M … M.
ComplexMatrix to_exponential_modes(const ComplexMatrix& columns);
/// The T-matrix, from Bᵀ A⁻¹ B of the modes. Throws if it is not finite.
ComplexMatrix to_t_matrix(const ComplexMatrix& form);
/// The same between channels.
ComplexMatrix to_channel_matrix(const ComplexMatrix& form);
/// T_NN, from the diagonal of the same.
Complex diagonal_entry(const Complex* form_diagonal, int mode, int modes);
/// T₀₀ … T_MM
Eigen::VectorXcd diagonal_of(const ComplexMatrix& form);

void require_finite_solution(Complex value);

}  // namespace meanwave
