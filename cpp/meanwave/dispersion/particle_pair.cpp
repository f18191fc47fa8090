#include "meanwave/dispersion/particle_pair.hpp"

#include <Eigen/LU>

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// From this size on, the vectorised product beats Eigen's.
constexpr int least_vectorised = 10;

ComplexMatrix times(const ComplexMatrix& a, const ComplexMatrix& b) {
  if (a.cols() < least_vectorised) return a.lazyProduct(b);
  ComplexMatrix result = ComplexMatrix::Zero(a.rows(), b.cols());
  add_complex_product(result, 1, a, b);
  return result;
}

/// D times a matrix.
ComplexMatrix scattered(const Multipoles& particle, const ComplexMatrix& incident) {
  ComplexMatrix result(incident.rows(), incident.cols());
  const int types = int(particle.response(0).rows());
  for (int n = 0; n * types < incident.rows(); ++n) {
    if (types == 1) {
      result.row(n) = particle.response(n)(0, 0) * incident.row(n);
    } else {
      result.middleRows<2>(2 * n) =
          Eigen::Matrix2cd(particle.response(n)).lazyProduct(incident.middleRows<2>(2 * n));
    }
  }
  return result;
}

/// Between a matrix's turning parts, and the half sum and half difference of its even and odd form.
/// `side` is 1 if the partner stands along +x, and −1 otherwise.
void change_signs(TurningParts& parts, int types, int side) {
  for (int j = 0; j < parts.low.cols(); ++j) {
    for (int i = 0; i < parts.low.rows(); ++i) {
      const int n = (side > 0 ? i : j) / types, m = (side > 0 ? j : i) / types;
      parts.low(i, j) *= alternating(n + std::min(n, m));
      parts.high(i, j) *= alternating(n);
    }
  }
}

bool split_panel(const std::function<Wide(double)>& determinant, double from, Wide at_from,
                 double to, Wide at_to, RealVector& edges) {
  if (std::abs((at_to / at_from).log().imag()) < 1 || to - from < 1e-7 * to) return false;
  const double middle = 0.5 * (from + to);
  const Wide at_middle = determinant(middle);
  edges.push_back(middle);
  const bool before = split_panel(determinant, from, at_from, middle, at_middle, edges);
  const bool after = split_panel(determinant, middle, at_middle, to, at_to, edges);
  return before || after || to - from < 0.1 * to;
}

}  // namespace

Multipoles::Multipoles(const Particle& particle, const Medium& host, int order)
    : radius_(particle.radius()) {
  if (host.is_solid()) {
    const Response response(particle, host, order);
    for (int n = 0; n <= order; ++n) {
      responses_.emplace_back(Eigen::Matrix2cd(response.own(n)).inverse());
      shares_.push_back(response.shares(n));
    }
    return;
  }
  const Response response(particle, host, order);
  for (int n = 0; n <= order; ++n) {
    responses_.push_back(ComplexMatrix::Constant(1, 1, response.phase(n)));
    strengths_.push_back(response.strength(n));
  }
}

ParticlePair::ParticlePair(const Multipoles& first, const Multipoles& second, const Medium& host,
                           double contact)
    : first_(first), second_(second), host_(host), contact_(contact), types_(host.wave_types()) {
  const int order = first.order(), size = types_ * (order + 1);
  WideVector scales[2];
  if (host.is_solid()) {
    for (const int wave : {pressure_wave, shear_wave})
      scales[wave] = wave_scales(host.wavenumber_of(wave) * contact, order);
  } else {
    for (const Wide& value : hankel(host.wavenumber * contact, 2 * order))
      units_.push_back(value.abs());
  }
  const auto solid_unknown = [&](const Multipoles& particle, int i) {
    return SolidUnknown{i / 2, particle.shares_[i / 2].col(i % 2), particle.radius_ / contact};
  };
  const auto in_fluid = [&](int n, int m) {
    const Wide weight = first.strengths_[n] * second.strengths_[m] *
                        std::sqrt((n > 0 ? 1 : 0.5) * (m > 0 ? 1 : 0.5));
    return CouplingFactors{{(weight * units_[std::abs(n - m)]).value()},
                           {(weight * units_[n + m]).value()}};
  };
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      factors_.push_back(host.is_solid() ? solid_coupling(solid_unknown(first, i),
                                                          solid_unknown(second, j), scales)
                                         : in_fluid(i, j));
    }
  }
}

// Images converge as exp(−2 n acosh(ρ/(a₁ + a₂))).
int ParticlePair::needed_order(double distance) const {
  const double touching = first_.radius_ + second_.radius_;
  const double needed = 5 / std::acosh(std::max(distance / touching, 1 + 1e-9));
  return std::min(int(std::min(needed, 1e3)) + 3, first_.order());
}

ComplexMatrix ParticlePair::ladders(double distance, int top, const Wide& dressing) const {
  if (host_.is_solid()) {
    ComplexMatrix columns = twin_columns(host_, distance, top);
    Complex factor = dressing.value();
    for (int l = 0; l <= top; ++l, factor *= contact_ / distance) columns.row(l) *= factor;
    return columns;
  }
  const WideVector waves = hankel(host_.wavenumber * distance, top);
  ComplexMatrix columns = ComplexMatrix::Zero(top + 1, 2);
  for (int l = 0; l <= top; ++l) columns(l, 0) = (waves[l] * dressing / units_[l]).value();
  return columns;
}

TurningParts ParticlePair::coupling(double distance, int order, const Wide& dressing) const {
  const ComplexMatrix h = ladders(distance, 2 * order, dressing);
  const int size = types_ * (order + 1), stride = types_ * (first_.order() + 1);
  TurningParts parts{ComplexMatrix(size, size), ComplexMatrix(size, size)};
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const auto& [low, high] = factors_[i * stride + j];
      const int difference = std::abs(i / types_ - j / types_), sum = i / types_ + j / types_;
      parts.low(i, j) = low[0] * h(difference, 0) + low[1] * h(difference, 1);
      parts.high(i, j) = high[0] * h(sum, 0) + high[1] * h(sum, 1);
    }
  }
  return parts;
}

ParticlePair::Loops ParticlePair::at(double distance, int order, const Wide& dressing) const {
  TurningParts direct = coupling(distance, std::max(order, needed_order(distance)), dressing);
  change_signs(direct, types_, 1);
  const int size = int(direct.low.rows()), kept = types_ * (order + 1);
  const TurningParts zero{ComplexMatrix::Zero(kept, kept), ComplexMatrix::Zero(kept, kept)};
  Loops loops{zero, zero, zero, 1.0};
  for (const int parity : {1, -1}) {
    ComplexMatrix there = direct.low + parity * direct.high;
    // At order 0, a pressure wave is even and a shear wave is odd.
    if (const int absent = parity > 0; absent < types_)
      there.row(absent).setZero(), there.col(absent).setZero();
    const ComplexMatrix trip = times(there, scattered(second_, there.transpose()));
    const ComplexMatrix closed =
        scattered(first_, trip).transpose();  // K D₁, as both are symmetric
    const PivotedLu lu(ComplexMatrix::Identity(size, size) - closed);
    ComplexMatrix right(size, 2 * kept);
    right << trip.leftCols(kept), times(closed, there.leftCols(kept));
    const ComplexMatrix solved = lu.solve(right);
    const auto add = [&](TurningParts& parts, const ComplexMatrix& form) {
      parts.low += 0.5 * form, parts.high += 0.5 * parity * form;
    };
    add(loops.local, solved.topLeftCorner(kept, kept));
    add(loops.exchange, solved.topRightCorner(kept, kept));
    add(loops.local_of_second,
        times(there.leftCols(kept).transpose(),
              scattered(first_, there.leftCols(kept) + solved.rightCols(kept))));
    loops.determinant *= lu.determinant();
  }
  change_signs(loops.local, types_, 1);
  change_signs(loops.exchange, types_, 1);
  change_signs(loops.local_of_second, types_, -1);
  return loops;
}

bool split_near_poles(const std::function<Wide(double)>& determinant, const RealVector& plain,
                      RealVector& edges) {
  bool resonant = false;
  Wide at_from = determinant(plain.at(0));
  for (int i = 1; i < length(plain); ++i) {
    const Wide at_to = determinant(plain[i]);
    resonant |= split_panel(determinant, plain[i - 1], at_from, plain[i], at_to, edges);
    at_from = at_to;
  }
  return resonant;
}

std::vector<PairResonance> pair_resonances(const Multipoles& first, const Multipoles& second,
                                           const Medium& host, double contact, double reach) {
  const ParticlePair pair(first, second, host, contact);
  const auto determinant = [&](double distance) { return pair.at(distance, 0).determinant; };
  // Loops only weaken with distance, and these are far from closing on themselves.
  if (std::abs(determinant(contact).value() - 1.0) < 0.5) return {};
  const RealVector plain = graded_edges(contact, reach, 1 / std::abs(host.wavenumber), 1.1);
  RealVector edges = plain;
  split_near_poles(determinant, plain, edges);
  std::ranges::sort(edges);
  // Halving stops at about the half-width.
  std::vector<PairResonance> found;
  const auto step = [&](int i) {
    return i > 0 && i < length(edges) ? edges[i] - edges[i - 1] : reach;
  };
  for (int i = 1; i < length(edges); ++i) {
    const bool is_halved = !std::ranges::binary_search(plain, edges[i]) ||
                           !std::ranges::binary_search(plain, edges[i - 1]);
    if (is_halved && step(i) < 0.9 * step(i - 1) && step(i) < 1.1 * step(i + 1)) {
      found.push_back({edges[i], step(i)});
    }
  }
  return found;
}

}  // namespace meanwave
