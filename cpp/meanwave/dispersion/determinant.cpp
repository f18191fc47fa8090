#include "meanwave/dispersion/determinant.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

Determinant::Determinant(const Material& material, int order, Parity parity)
    : DispersionFunction(material, parity), order_(order), ladder_(2 * order + 1) {
  require_memory(60 * square(material.species() * (order + 1.0)), "the dispersion equation");
  const std::vector<Response> responses = material.responses(order);
  for (int n = parity == Parity::even ? 0 : 1; n <= order; ++n) {
    for (int s = 0; s < material.species(); ++s) {
      const double density = structure().density(s);
      unknowns_.push_back(
          {s, n, responses[s].strength(n) * std::sqrt(density), std::conj(responses[s].phase(n))});
      const Complex term = (n == 0 ? 4 : 8) * density * responses[s].t(n).value();
      coupling_ += std::abs(term);
      dilute_shift_ -= imaginary_unit * term;
    }
  }

  for (const PairCorrelation& pair : structure().pairs()) {
    const auto& contact =
        contacts_.emplace_back(CrossProducts::Kind::outgoing, k() * pair.contact(), 2 * order);
    for (int l = 0; l < ladder_; ++l)
      inverse_units_.push_back(Wide(1.0) / contact.ladder()[l].abs());
  }
  kernels_.resize(inverse_units_.size());
  for (int j = 0; j < length(unknowns_); ++j) {
    for (int i = j; i < length(unknowns_); ++i) {
      const Unknown &a = unknowns_[i], &b = unknowns_[j];
      const int first = ladder_ * Microstructure::pair_index(a.species, b.species);
      const int difference = first + a.order - b.order, sum = first + a.order + b.order;
      const double norm = std::sqrt((a.order > 0 ? 1 : 0.5) * (b.order > 0 ? 1 : 0.5));
      const Wide weight = a.strength * b.strength * norm;
      entries_.push_back({difference, sum, (weight / inverse_units_[difference]).value().real(),
                          sign() * (weight / inverse_units_[sum]).value().real()});
    }
  }
  resolve(std::abs(k()) + 4 / structure().largest_contact());
}

void Determinant::resolve(double size) {
  if (structure().reach() == 0 || size <= resolved_) return;
  // With headroom, so that a growing search seldom tabulates again. Gauss panels integrate
  // waves faster than they can interpolate them.
  resolved_ = 1.3 * size;
  const PanelGrid grid = structure().grid(structure().reach(), 0.7 * (resolved_ + std::abs(k())));
  nodes_ = grid.nodes();
  const int pairs = length(structure().pairs());
  require_memory(16.0 * ladder_ * grid.size() * pairs, "the pair correlation's integrals");
  integrals_.assign(ladder_, ComplexMatrix::Zero(grid.size(), pairs));
  std::vector<WideVector> waves;
  for (const double r : nodes_) waves.push_back(hankel(k() * r, 2 * order_));
  for (int p = 0; p < pairs; ++p) {
    check_interrupt();
    const RealVector weights = structure().pairs()[p].excess_weights(grid);
    for (int q = 0; q < grid.size(); ++q) {
      for (int l = 0; l < ladder_ && weights[q] != 0; ++l) {
        integrals_[l](q, p) =
            2 * pi * weights[q] * (waves[q][l] * inverse_units_[p * ladder_ + l]).value();
      }
    }
  }
}

void Determinant::evaluate_kernels(Complex shift) {
  const Complex epsilon = shift / (k() * k()), factor = 2 * pi / (k() * k());
  for (int p = 0; p < length(contacts_); ++p) {
    const WideVector slopes = contacts_[p].slopes(epsilon);
    for (int l = 0; l < ladder_; ++l) {
      kernels_[p * ladder_ + l] = (slopes[l] * inverse_units_[p * ladder_ + l] * factor).value();
    }
  }
  if (nodes_.empty()) return;
  const Complex wavenumber = k() * std::sqrt(1.0 + epsilon);
  ComplexMatrix waves(length(nodes_), ladder_);
  for (int q = 0; q < length(nodes_); ++q) {
    const WideVector ladder = bessel_j(wavenumber * nodes_[q], 2 * order_);
    for (int l = 0; l < ladder_; ++l) waves(q, l) = ladder[l].value();
  }
  for (int l = 0; l < ladder_; ++l) {
    for (int p = 0; p < length(contacts_); ++p) {
      kernels_[p * ladder_ + l] -= integrals_[l].col(p).cwiseProduct(waves.col(l)).sum();
    }
  }
}

WideVector Determinant::kernels(Complex shift) {
  evaluate_kernels(shift);
  WideVector values;
  for (int i = 0; i < length(kernels_); ++i)
    values.push_back(Wide(kernels_[i]) / inverse_units_[i]);
  return values;
}

double Determinant::border(int i) const {
  return (unknowns_[i].order > 0 ? std::numbers::sqrt2 : 1) * unknowns_[i].strength.value().real();
}

void Determinant::factor(Complex shift) {
  check_interrupt();
  evaluate_kernels(shift);
  const int size = length(unknowns_);
  const auto loops = loop_terms(shift);
  system_.resize(size, parity_ == Parity::even ? 1 : 0, true);
  system_.factor([&] {
    const Entry* entry = entries_.data();
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < size; ++i, ++entry) {
        const Unknown &a = unknowns_[i], &b = unknowns_[j];
        Complex value = (i == j ? b.diagonal : 0) + entry->sum * kernels_[entry->sum_at] +
                        entry->difference * kernels_[entry->difference_at];
        if (loops) value += (*loops)(a.species, a.order, 0, b.species, b.order, 0, sign());
        system_.set(i, j, value);
      }
      if (parity_ == Parity::even) system_.set_border(0, j, border(j));
    }
  });
}

Wide Determinant::operator()(Complex shift) {
  factor(shift);
  if (parity_ == Parity::odd) return system_.determinant();
  const Complex form = system_.border_diagonal(length(unknowns_))[0];
  return system_.determinant() * (shift + 4.0 * imaginary_unit * form);
}

std::vector<Harmonics> Determinant::null_vector(Complex shift) {
  const int size = length(unknowns_);
  const bool even = parity_ == Parity::even;
  // The odd part is singular at its root: step off it, and use inverse iteration.
  factor(even ? shift : shift * (1 + 1e-13));
  Eigen::VectorXcd y(size);
  for (int i = 0; i < size; ++i) y[i] = even ? border(i) : std::polar(1.0, double(i));
  y = system_.solve(y);
  if (!even) y = system_.solve(y.normalized().conjugate());
  std::vector<Harmonics> amplitudes(material_.species(), Harmonics(order_));
  for (int i = 0; i < size; ++i) {
    const auto& [s, n, strength, diagonal] = unknowns_[i];
    amplitudes[s][n] = strength * (y[i] * (n > 0 ? std::sqrt(0.5) : 1));
    if (n > 0) amplitudes[s][-n] = even ? amplitudes[s][n] : -amplitudes[s][n];
  }
  return amplitudes;
}

std::function<double(double)> Determinant::norm_bound(double height) const {
  std::vector<WideVector> waves;
  for (const double r : nodes_) waves.push_back(hankel(k() * r, 2 * order_));
  RealVector variations;
  for (const PairCorrelation& pair : structure().pairs()) {
    const RealVector envelope = correlation_envelope(pair, nodes_, height);
    for (int l = 0; l < ladder_; ++l) {
      const Wide& unit = inverse_units_[variations.size()];
      variations.push_back(
          variation(envelope, [&](int q) { return (waves[q][l] * unit).value(); }));
    }
  }
  return [=, this](double size) { return norm_bound(size, height, variations); };
}

// The Frobenius norm of M.
double Determinant::norm_bound(double size, double height, const RealVector& variations) const {
  RealVector bounds(kernels_.size());
  for (int p = 0; p < length(contacts_); ++p) {
    const double contact = structure().pairs()[p].contact(), y = size * contact;
    const WideVector& h = contacts_[p].ladder();
    for (int l = 0, at = p * ladder_; l < ladder_; ++l, ++at) {
      const Wide slope = (h[l] * double(l) - h[l + 1] * (k() * contact)) * inverse_units_[at];
      const double cross = cross_product_bound(std::abs(slope.value()), 1, y);
      bounds[at] = 2 * pi *
                   (cross * std::cosh(height * contact) / (square(size) - std::norm(k())) +
                    variations[at] / std::pow(size, 1.5));
    }
  }
  double sum = 0;
  const Entry* entry = entries_.data();
  for (int j = 0; j < length(unknowns_); ++j) {
    for (int i = j; i < length(unknowns_); ++i, ++entry) {
      sum += (i == j ? 1 : 2) * square(entry->difference * bounds[entry->difference_at] +
                                       std::abs(entry->sum) * bounds[entry->sum_at]);
    }
  }
  return std::sqrt(sum);
}

}  // namespace meanwave
