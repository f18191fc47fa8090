#include "meanwave/equations/basis.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

constexpr double half_root = std::numbers::sqrt2 / 2;

/// Where a family's part of one potential stands among 0, cos 1, sin 1, …, and its sign there.
std::pair<int, double> potential_channel(Wave wave, int n, int family) {
  if (wave == pressure_wave) return {n == 0 ? 0 : 2 * n - 1 + family, 1};
  return {n == 0 ? 0 : 2 * n - family, family == 0 ? -1 : 1};
}

/// Calls visit(channel, the potential's cosine or sine, factor) for the entries of `potentials`.
void for_each_share(const Response& response, Wave wave, int top, const auto& visit) {
  const int types = response.host().wave_types();
  for_each_channel(types, top, [&](int n, int unknown, int family) {
    const auto [place, sign] = potential_channel(wave, n, family);
    visit(channel_of(types, n, unknown, family), place,
          sign * response.potentials(n)(wave, unknown));
  });
}

// The formulas are those at the top of simd/assembly_kernel.hpp.
void write_scalar_modes(const WideVector& weights, Complex k, Point position,
                        Eigen::Ref<ComplexMatrix> entries) {
  const int modes = int(entries.rows()) / 2, order = int(entries.cols()) / 2;
  const WideVector ladder = bessel_j(k * position.length(), modes + order);
  ComplexVector tables(2 * (2 * order + modes + 1));
  Complex *c = &tables[order], *s = c + tables.size() / 2, turn = 1;
  const Complex direction = position.direction();
  for (int l = 0; l <= modes + order; ++l, turn *= direction) {
    c[l] = ladder[l].value() * turn.real(), s[l] = ladder[l].value() * turn.imag();
    if (l > 0 && l <= order) c[-l] = alternating(l) * c[l], s[-l] = -alternating(l) * s[l];
  }
  for (int n = 0; n <= order; ++n) {
    const Complex strength = weights[n].value();
    const double sign = alternating(n);
    for (int m = 0; m <= modes; ++m) {
      const Complex weight = strength * (n == 0 ? half_root : 1.0) * (m == 0 ? half_root : 1.0);
      const int cosine = std::max(2 * n - 1, 0);
      entries(m, cosine) = weight * (c[m - n] + sign * c[m + n]);
      if (m > 0) entries(modes + m, cosine) = weight * (s[m - n] + sign * s[m + n]);
      if (n > 0) entries(m, 2 * n) = weight * (sign * s[m + n] - s[m - n]);
      if (m > 0 && n > 0) entries(modes + m, 2 * n) = weight * (c[m - n] - sign * c[m + n]);
    }
  }
}

}  // namespace

Eigen::RowVectorXcd to_channels(const Response& response, const Potentials& incident) {
  const int top = incident[0].top();
  Eigen::RowVectorXcd channels = Eigen::RowVectorXcd::Zero(length(incident) * (2 * top + 1));
  for (const Wave wave : response.host().waves()) {
    const Eigen::VectorXcd own = channels_of(incident[wave], response.weights(wave));
    for_each_share(response, wave, top, [&](int channel, int place, double factor) {
      channels[channel] += factor * own[place];
    });
  }
  return channels;
}

Potentials to_outgoing(const Response& response, const Eigen::VectorXcd& channels) {
  require_finite_solution(channels.sum());
  const int side = int(channels.size()) / response.host().wave_types();
  Potentials outgoing;
  for (const Wave wave : response.host().waves()) {
    Eigen::VectorXcd own = Eigen::VectorXcd::Zero(side);
    for_each_share(response, wave, side / 2, [&](int channel, int place, double factor) {
      own[place] += factor * channels[channel];
    });
    outgoing.push_back(harmonics_of(own, response.weights(wave)));
  }
  return outgoing;
}

void write_modes(const Response& response, Wave wave, Point position,
                 Eigen::Ref<ComplexMatrix> entries) {
  ComplexMatrix own(entries.rows(), entries.cols() / response.host().wave_types());
  write_scalar_modes(response.weights(wave), response.host().wavenumber_of(wave), position, own);
  for_each_share(response, wave, int(own.cols()) / 2, [&](int channel, int place, double factor) {
    entries.col(channel) = factor * own.col(place);
  });
}

ComplexMatrix whole_sides(const Equations& equations, const Border& sides) {
  const int count = equations.configuration().size(), width = equations.common_width();
  ComplexMatrix rows =
      ComplexMatrix::Zero(sides.size, count * width + equations.free_wave_unknowns());
  for (int j = 0; j < count && sides.size > 0; ++j) {
    sides.write(j, rows.middleCols(j * width, width));
    equations.mix(j, rows.middleCols(j * width, width));
  }
  return rows.transpose();
}

ComplexMatrix to_exponential_modes(const ComplexMatrix& columns) {
  const int modes = int(columns.cols()) / 2;
  ComplexMatrix result(columns.rows(), columns.cols());
  result.col(modes) = columns.col(0);
  for (int m = 1; m <= modes; ++m) {
    const Eigen::VectorXcd sine = imaginary_unit * columns.col(modes + m);
    result.col(modes + m) = half_root * (columns.col(m) + sine);
    result.col(modes - m) = half_root * alternating(m) * (columns.col(m) - sine);
  }
  return result;
}

ComplexMatrix to_t_matrix(const ComplexMatrix& form, int wave_types) {
  require_finite_solution(form.sum());
  const auto side = form.rows() / wave_types;
  ComplexMatrix t(form.rows(), form.cols());
  for (int i = 0; i < form.rows(); i += side) {
    for (int j = 0; j < form.cols(); j += side)
      t.block(i, j, side, side) =
          to_exponential_modes(to_exponential_modes(form.block(i, j, side, side)).adjoint())
              .adjoint();
  }
  return t;
}

ComplexMatrix to_channel_matrix(const ComplexMatrix& form) {
  require_finite_solution(form.sum());
  std::vector<int> rows{0};
  const int modes = int(form.rows()) / 2;
  for (int m = 1; m <= modes; ++m) rows.insert(rows.end(), {m, modes + m});
  return form(rows, rows);
}

void read_diagonal(const ComplexVector& form_diagonal, Eigen::VectorXcd& values, int wave_types) {
  const int modes = length(form_diagonal) / wave_types / 2;
  values.resize(wave_types * (modes + 1));
  for (int wave = 0; wave < wave_types; ++wave) {
    const Complex* own = &form_diagonal[wave * border_rows(modes)];
    for (int m = 0; m <= modes; ++m)
      values[wave * (modes + 1) + m] = m == 0 ? own[0] : 0.5 * (own[m] + own[modes + m]);
  }
  require_finite_solution(values.sum());
}

void require_finite_solution(Complex value) {
  if (!is_finite(value)) {
    fail<ConvergenceError>("the Foldy-Lax system overflowed or is singular: the host is too ",
                           "lossy for this size, or a given T-matrix does not suit its radius");
  }
}

}  // namespace meanwave
