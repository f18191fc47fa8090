// Between waves e^{inθ} and the balanced channels in which the Foldy-Lax matrix is symmetric.
#pragma once

#include "meanwave/equations/equations.hpp"
#include "meanwave/particles/incident.hpp"
#include "meanwave/particles/response.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

/// The modes about the origin are listed as cos 0 … cos M, then sin 1 … sin M.
constexpr int border_rows(int modes) { return modes == no_modes ? 0 : 2 * modes + 1; }

/// Calls visit(n, unknown, family) for each channel up to the order `top`.
void for_each_channel(int wave_types, int top, const auto& visit) {
  for (int n = 0; n <= top; ++n) {
    for (int unknown = 0; unknown < wave_types; ++unknown) {
      for (const int family : {0, 1}) {
        if (n > 0 || family == unknown) visit(n, unknown, family);
      }
    }
  }
}

/// A particle's right-hand side, from the incident field about it.
Eigen::RowVectorXcd to_channels(const Response& response, const Potentials& incident);

/// A particle's outgoing coefficients fₙ, from its part of the solution.
Potentials to_outgoing(const Response& response, const Eigen::VectorXcd& channels);

/// The right-hand sides of one wave type's modes, for a particle at `position`, as (mode, channel).
void write_modes(const Response& response, Wave wave, Point position,
                 Eigen::Ref<ComplexMatrix> entries);

/// Right-hand sides, a column each, by particle and then by unknown. Every particle must have one
/// order. The unknowns of free waves get zeros.
ComplexMatrix whole_sides(const Equations& equations, const Border& sides);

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
