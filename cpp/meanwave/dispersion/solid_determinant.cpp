#include "meanwave/dispersion/solid_determinant.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Above this multiple of k_S, no pole is near, and the kernels of P and S may cancel.
constexpr double clear_of_poles = 2;
/// A bound on the norm of a particle's balanced response D.
constexpr double largest_response = 2;

}  // namespace

SolidDeterminant::SolidDeterminant(const Material& material, int order, Parity parity)
    : DispersionFunction(material, parity),
      wave_(wave_of(material.host, parity)),
      ladder_(2 * order + 1) {
  require_memory(300 * square(material.species() * (order + 1.0)), "the dispersion equation");
  const Medium& host = material.host;
  for (const Particle& particle : material.particles)
    responses_.emplace_back(particle, host, order);
  for (int n = 0; n <= order; ++n) {
    for (int s = 0; s < material.species(); ++s) {
      const double density = structure().density(s), root = std::sqrt(density);
      for (const int j : {0, 1}) {
        if (n > 0 || j == wave_)
          unknowns_.push_back({s, n, j, root * responses_[s].shares(n).col(j),
                               root * responses_[s].potentials(n).col(j)});
      }
      const Complex term = (n == 0 ? 4 : 8) * density * responses_[s].t(n, wave_, wave_).value();
      coupling_ += std::abs(term);
      dilute_shift_ -= imaginary_unit * term;
    }
  }
  for (const PairCorrelation& pair : structure().pairs()) {
    const Complex p = host.wavenumber * pair.contact(), s = host.shear_wavenumber * pair.contact();
    constexpr auto outgoing = CrossProducts::Kind::outgoing;
    contacts_.push_back({{{outgoing, p, 2 * order}, {outgoing, s, 2 * order}},
                         {wave_scales(p, 2 * order), wave_scales(s, 2 * order)},
                         twin_columns(host, pair.contact(), ladder_)});
  }
  kernels_.resize(length(contacts_) * ladder_, 2);
  for (int j = 0; j < length(unknowns_); ++j) {
    for (int i = j; i < length(unknowns_); ++i)
      entries_.push_back(entry(unknowns_[i], unknowns_[j]));
  }
  resolve(host.largest_wavenumber() + 4 / structure().largest_contact());
}

SolidDeterminant::Entry SolidDeterminant::entry(const Unknown& a, const Unknown& b) const {
  const int n = a.order, m = b.order, pair = Microstructure::pair_index(a.species, b.species);
  const double contact = structure().pairs()[pair].contact();
  const bool is_own = n == m && a.species == b.species;
  return {pair * ladder_ + std::abs(n - m), pair * ladder_ + n + m,
          is_own ? responses_[a.species].own(n)(a.index, b.index) : 0,
          solid_coupling({n, a.shares, structure().radius(a.species) / contact},
                         {m, b.shares, structure().radius(b.species) / contact},
                         contacts_[pair].scales)};
}

void SolidDeterminant::resolve(double size) {
  if (structure().reach() == 0 || size <= resolved_) return;
  resolved_ = 1.3 * size;  // as in Determinant::resolve
  const PanelGrid grid = structure().grid(structure().reach(),
                                          0.7 * (resolved_ + material_.host.largest_wavenumber()));
  nodes_ = grid.nodes();
  require_memory(8.0 * grid.size() * (length(contacts_) + 4 * ladder_),
                 "the pair correlation's integrals");
  weights_.clear(), waves_.clear();
  for (const PairCorrelation& pair : structure().pairs())
    weights_.push_back(pair.excess_weights(grid));
  for (const double r : nodes_) waves_.push_back(twin_columns(material_.host, r, ladder_ - 1));
}

void SolidDeterminant::evaluate_kernels(Complex shift) {
  const Complex wavenumber = k() * std::sqrt(1.0 + shift / (k() * k()));
  const Medium& host = material_.host;
  Complex shifts[2];
  double signs[2];  // CrossProducts takes the k* that is nearer to its own k
  for (const Wave wave : {pressure_wave, shear_wave}) {
    const Complex own = host.wavenumber_of(wave);
    shifts[wave] = wave == wave_ ? shift : shift + (k() - own) * (k() + own);
    const Complex taken = own * std::sqrt(1.0 + shifts[wave] / (own * own));
    signs[wave] = std::norm(taken - wavenumber) <= std::norm(taken + wavenumber) ? 1 : -1;
  }
  for (int p = 0; p < length(contacts_); ++p) {
    const auto& [products, scales, h] = contacts_[p];
    auto kernels = kernels_.middleRows(p * ladder_, ladder_);
    for (const Wave wave : {pressure_wave, shear_wave}) {
      const Complex squared = host.wavenumber_of(wave) * host.wavenumber_of(wave);
      const WideVector slopes = products[wave].slopes(shifts[wave] / squared);
      for (int l = 0; l < ladder_; ++l)
        kernels(l, wave) =
            (slopes[l] * scales[wave][l] * ((l % 2 ? signs[wave] : 1) * 2 * pi / squared)).value();
    }
    kernels.col(1) = kernels.col(0) - kernels.col(1);
    if (std::abs(wavenumber) < clear_of_poles * host.largest_wavenumber()) continue;

    const Complex y = wavenumber * structure().pairs()[p].contact();
    const WideVector j = bessel_j(y, ladder_);
    const Complex gap =
        (host.wavenumber - host.shear_wavenumber) * (host.wavenumber + host.shear_wavenumber);
    for (int l = 0; l < ladder_; ++l) {
      const Eigen::RowVector2cd cross =
          y * j[l + 1].value() * h.row(l) - 2.0 * (l + 1) * j[l].value() * h.row(l + 1);
      const auto pole = [&](int wave) {
        return 4.0 * imaginary_unit * (l % 2 ? signs[wave] : 1) * scales[wave][l].value() /
               shifts[wave];
      };
      kernels(l, 1) =
          2 * pi * (cross[1] + cross[0] * gap / shifts[0]) / shifts[1] - (pole(0) - pole(1));
    }
  }
  ComplexMatrix terms(ladder_, 2);
  for (int q = 0; q < length(nodes_); ++q) {
    const WideVector j = bessel_j(wavenumber * nodes_[q], ladder_ - 1);
    for (int l = 0; l < ladder_; ++l) terms.row(l) = j[l].value() * waves_[q].row(l);
    for (int p = 0; p < length(contacts_); ++p) {
      const double ratio = structure().pairs()[p].contact() / nodes_[q];
      double weight = 2 * pi * weights_[p][q];
      for (int l = 0; l < ladder_ && weight != 0; ++l, weight *= ratio)
        kernels_.row(p * ladder_ + l) -= weight * terms.row(l);
    }
  }
}

Complex SolidDeterminant::border(const Unknown& unknown) const {
  const Wide& scale = responses_[unknown.species].scales(wave_)[unknown.order];
  return (scale * (unknown.potentials[wave_] * (unknown.order > 0 ? std::numbers::sqrt2 : 1)))
      .value();
}

void SolidDeterminant::factor(Complex shift) {
  check_interrupt();
  evaluate_kernels(shift);
  const int size = length(unknowns_);
  const auto loops = loop_terms(shift);
  system_.resize(size, 1, true);
  system_.factor([&] {
    const Entry* entry = entries_.data();
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < size; ++i, ++entry) {
        const Unknown &a = unknowns_[i], &b = unknowns_[j];
        const auto& [low, high] = entry->factors;
        const auto at_low = kernels_.row(entry->low_at), at_high = kernels_.row(entry->high_at);
        Complex value = entry->own + low[0] * at_low[0] + low[1] * at_low[1] +
                        sign() * (high[0] * at_high[0] + high[1] * at_high[1]);
        if (loops)
          value += (*loops)(a.species, a.order, a.index, b.species, b.order, b.index, sign());
        system_.set(i, j, value);
      }
      system_.set_border(0, j, border(unknowns_[j]));
    }
  });
}

Wide SolidDeterminant::operator()(Complex shift) {
  factor(shift);
  const Complex form = system_.border_diagonal(length(unknowns_))[0];
  return system_.determinant() * (shift + 4.0 * imaginary_unit * form);
}

std::vector<Potentials> SolidDeterminant::null_vector(Complex shift) {
  factor(shift);
  Eigen::VectorXcd y(length(unknowns_));
  for (int i = 0; i < y.size(); ++i) y[i] = border(unknowns_[i]);
  y = system_.solve(y);
  const Harmonics zero(ladder_ / 2);
  std::vector<Potentials> amplitudes(material_.species(), {zero, zero});
  for (int i = 0; i < y.size(); ++i) {
    const auto& [s, n, index, shares, potentials] = unknowns_[i];
    for (const Wave wave : {pressure_wave, shear_wave}) {
      const Complex phase = wave == shear_wave ? imaginary_unit : 1;
      const Wide value = responses_[s].scales(wave)[n] *
                         (phase * potentials[wave] * y[i] * (n > 0 ? std::sqrt(0.5) : 1));
      amplitudes[s][wave][n] += value;
      if (n > 0) amplitudes[s][wave][-n] += wave == wave_ ? value : -value;
    }
  }
  return amplitudes;
}

std::function<double(double)> SolidDeterminant::norm_bound(double height) const {
  // The columns are for P, for P − S and for S.
  const auto column = [](const ComplexMatrix& h, int l, int which) {
    return which < 2 ? h(l, which) : h(l, 0) - h(l, 1);
  };
  RealMatrix variations(kernels_.rows(), 3);
  for (int at = 0; const PairCorrelation& pair : structure().pairs()) {
    RealVector envelope = correlation_envelope(pair, nodes_, height);
    for (int l = 0; l < ladder_; ++l, ++at) {
      for (int which = 0; which < 3; ++which)
        variations(at, which) =
            variation(envelope, [&](int q) { return column(waves_[q], l, which); });
      for (int q = 0; q < length(nodes_); ++q) envelope[q] *= pair.contact() / nodes_[q];
    }
  }
  return [=, this](double size) {
    const Medium& host = material_.host;
    const double shift = square(size) - std::norm(host.shear_wavenumber);
    const double gap =
        std::abs(host.wavenumber * host.wavenumber - host.shear_wavenumber * host.shear_wavenumber);
    RealMatrix bounds(variations.rows(), 3);
    for (int at = 0; at < bounds.rows(); ++at) {
      const ComplexMatrix& h = contacts_[at / ladder_].ladders;
      const double contact = structure().pairs()[at / ladder_].contact();
      for (int which = 0, l = at % ladder_; which < 3; ++which) {
        const Complex value = column(h, l, which),
                      slope = double(l) * value - 2.0 * (l + 1) * column(h, l + 1, which);
        bounds(at, which) = cross_product_bound(std::abs(slope), std::abs(value), size * contact) *
                            std::cosh(height * contact) / shift;
      }
    }
    bounds.col(1) += bounds.col(0) * gap / shift;
    bounds = 2 * pi * (bounds + variations / std::pow(size, 1.5));
    double sum = 0;
    const Entry* entry = entries_.data();
    for (int j = 0; j < length(unknowns_); ++j) {
      for (int i = j; i < length(unknowns_); ++i, ++entry) {
        const auto& [low, high] = entry->factors;
        const auto at_low = bounds.row(entry->low_at), at_high = bounds.row(entry->high_at);
        sum += (i == j ? 1 : 2) *
               square(std::abs(low[0] + low[1]) * at_low[0] + std::abs(low[1]) * at_low[2] +
                      std::abs(high[0]) * at_high[0] + std::abs(high[1]) * at_high[1]);
      }
    }
    return largest_response * std::sqrt(sum);
  };
}

}  // namespace meanwave
