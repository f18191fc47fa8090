#include "meanwave/dispersion/determinant.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Above this multiple of k_S, no pole is near, and the kernels of P and S may cancel.
constexpr double clear_of_poles = 2;

}  // namespace

ShiftFrom::ShiftFrom(Complex other, Complex k, Complex given) : shift(given) {
  if (other == k) return;
  shift += (k - other) * (k + other);
  is_flipped =
      (principal_wavenumber(other, shift) * std::conj(principal_wavenumber(k, given))).real() < 0;
}

Determinant::Determinant(const Material& material, int order, Parity parity)
    : material_(material),
      parity_(parity),
      wave_(wave_of(material.host, parity)),
      has_pole_(has_wave(material.host, parity)),
      order_(order),
      ladder_(2 * order + 1) {
  const int types = host().wave_types();
  require_memory((40 + 20 * types) * square(types * material.species() * (order + 1.0)),
                 "the dispersion equation");
  responses_ = material.responses(order);
  add_unknowns();
  add_contacts();
  add_terms();
  resolve(host().largest_wavenumber() + 4 / structure().largest_contact());
}

void Determinant::add_unknowns() {
  unknowns_.reserve(host().wave_types() * material_.species() * (order_ + 1));
  // Order 0 has only the unknown of the host's wave of this parity.
  for (int n = has_pole_ ? 0 : 1; n <= order_; ++n) {
    for (int s = 0; s < material_.species(); ++s) {
      const double density = structure().density(s);
      for (const Wave index : host().waves()) {
        if (n == 0 && index != wave_) continue;
        const Multipole unknown(responses_[s], n, index, std::sqrt(density));
        unknowns_.push_back(
            {unknown, s, std::numbers::sqrt2 * potential(unknown, s, wave_).value()});
      }
      const Complex term = (n == 0 ? 4 : 8) * density * responses_[s].t(n, wave_, wave_).value();
      coupling_ += std::abs(term);
      dilute_shift_ -= imaginary_unit * term;
    }
  }
}

Wide Determinant::potential(const Multipole& unknown, int species, Wave wave) const {
  return unknown.scales[wave] * responses_[species].potentials(unknown.order)(wave, unknown.index);
}

void Determinant::add_contacts() {
  for (const PairCorrelation& pair : structure().pairs()) {
    Contact contact{PairCoupling(host(), pair.contact(), order_), {}, {}, {}};
    for (const Wave wave : host().waves()) {
      contact.products.emplace_back(CrossProducts::Kind::outgoing,
                                    host().wavenumber_of(wave) * pair.contact(), 2 * order_);
    }
    const Ladders& ladders = contact.coupling.at_contact();
    contact.values.resize(ladder_, length(ladders)), contact.next.resize(ladder_, length(ladders));
    for (int column = 0; column < length(ladders); ++column) {
      for (int l = 0; l < ladder_; ++l) {
        const Wide& unit = contact.coupling.scale(l);
        contact.values(l, column) = (ladders[column][l] * unit).value();
        contact.next(l, column) =
            (ladders[column][l + 1] * unit).value() * (host().wavenumber * pair.contact());
      }
    }
    contacts_.push_back(std::move(contact));
  }
  kernels_.resize(length(contacts_) * ladder_, contacts_.at(0).values.cols());
  holes_.resize(ladder_, host().wave_types());
}

void Determinant::add_terms() {
  const int size = length(unknowns_), rows = int(kernels_.rows());
  terms_.reserve(Long{size} * (size + 1) / 2 * host().wave_types());
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) {
      const Unknown &a = unknowns_[i], &b = unknowns_[j];
      const int pair = Microstructure::pair_index(a.species, b.species);
      for (const Wave wave : host().waves()) {
        const auto [low, high] = contacts_[pair].coupling.factors(a, b, wave);
        terms_.push_back({low_column(wave) * rows + pair * ladder_ + a.order - b.order,
                          high_column(wave) * rows + pair * ladder_ + a.order + b.order, low,
                          sign_of(parity_) * high});
      }
    }
  }
}

void Determinant::resolve(double size) {
  if (structure().reach() == 0 || size <= resolved_) return;
  // With headroom, so that a growing search seldom tabulates again. Gauss panels integrate
  // waves faster than they can interpolate them.
  resolved_ = 1.3 * size;
  const PanelGrid grid =
      structure().grid(structure().reach(), 0.7 * (resolved_ + host().largest_wavenumber()));
  nodes_ = grid.nodes();
  const int pairs = length(contacts_), tables = host().wave_types() * ladder_;
  require_memory(32.0 * tables * grid.size() * pairs, "the pair correlation's integrals");
  const int columns = host().wave_types() * pairs;
  ComplexMatrix values = ComplexMatrix::Zero(tables * pairs, grid.size());
  std::vector<Ladders> ladders;
  for (const double r : nodes_) ladders.push_back(outgoing_ladders(host(), r, 2 * order_));
  for (int p = 0; p < pairs; ++p) {
    check_interrupt();
    const RealVector weights = structure().pairs()[p].excess_weights(grid);
    for (const Wave wave : host().waves()) {
      for (int q = 0; q < grid.size(); ++q) {
        const WideVector& ladder = ladders[q][high_column(wave)];
        for (int l = 0; l < ladder_ && weights[q] != 0; ++l) {
          values(l * columns + wave * pairs + p, q) =
              2 * pi * weights[q] * (ladder[l] * contacts_[p].coupling.scale(l)).value();
        }
      }
    }
  }
  integrals_ = BesselSums(nodes_, values, columns);
}

void Determinant::evaluate_kernels(Complex shift) {
  kernels_.setZero();
  const int pairs = length(contacts_);
  if (!integrals_.is_empty()) {
    const ComplexMatrix sums = integrals_(principal_wavenumber(k(), shift));
    for (const Wave wave : host().waves())
      kernels_.col(high_column(wave)) =
          -sums.middleRows(wave * pairs, pairs).transpose().reshaped();
  }
  for (int p = 0; p < pairs; ++p) add_hole_kernels(p, shift);
}

void Determinant::add_hole_kernels(int pair, Complex shift) {
  const Contact& contact = contacts_[pair];
  for (const Wave wave : host().waves()) {
    const Complex own = host().wavenumber_of(wave), factor = 2 * pi / (own * own);
    const ShiftFrom from(own, k(), shift);
    const WideVector slopes = contact.products[wave].slopes(from.shift / (own * own));
    for (int l = 0; l < ladder_; ++l) {
      holes_(l, wave) =
          (slopes[l] * contact.coupling.scale(l, wave)).value() * (from.sign(l) * factor);
    }
  }
  auto kernels = kernels_.middleRows(pair * ladder_, ladder_);
  kernels.col(low_column(pressure_wave)) += holes_.col(pressure_wave);
  if (!host().is_solid()) return;
  kernels.col(difference_column) += hole_difference(pair, shift);
  kernels.col(low_column(shear_wave)) =
      kernels.col(low_column(pressure_wave)) - kernels.col(difference_column);
}

// N_P/δ_P − N_S/δ_S = (N_{P−S} + N_P (k_P² − k_S²)/δ_P)/δ_S, in which nothing cancels.
Eigen::VectorXcd Determinant::hole_difference(int pair, Complex shift) const {
  const Complex wavenumber = principal_wavenumber(k(), shift);
  if (std::abs(wavenumber) < clear_of_poles * host().largest_wavenumber())
    return holes_.col(pressure_wave) - holes_.col(shear_wave);

  const Contact& contact = contacts_[pair];
  const Complex p = host().wavenumber, s = host().shear_wavenumber;
  const ShiftFrom from[] = {{p, k(), shift}, {s, k(), shift}};
  const Complex y = wavenumber * structure().pairs()[pair].contact();
  const Complex gap = (p - s) * (p + s) / from[pressure_wave].shift;
  const Complex inverses[] = {1.0 / from[pressure_wave].shift, 1.0 / from[shear_wave].shift};
  const WideVector j = bessel_j(y, ladder_);
  Eigen::VectorXcd difference(ladder_);
  for (int l = 0; l < ladder_; ++l) {
    const auto cross = [&](int column) {
      return y * j[l + 1].value() * contact.values(l, column) -
             j[l].value() * contact.next(l, column);
    };
    const auto pole = [&](Wave wave) {
      return 4.0 * imaginary_unit * from[wave].sign(l) * contact.coupling.scale(l, wave).value() *
             inverses[wave];
    };
    difference[l] = 2 * pi * (cross(difference_column) + cross(low_column(pressure_wave)) * gap) *
                        inverses[shear_wave] -
                    (pole(pressure_wave) - pole(shear_wave));
  }
  return difference;
}

WideVector Determinant::kernels(Complex shift) {
  evaluate_kernels(shift);
  WideVector values;
  for (const Contact& contact : contacts_) {
    for (int l = 0; l < ladder_; ++l)
      values.push_back(Wide(kernels_(length(values), 0)) / contact.coupling.scale(l));
  }
  return values;
}

void Determinant::factor(Complex shift) {
  check_interrupt();
  evaluate_kernels(shift);
  std::optional<BulkLoops::Terms> loops;
  if (material_.loops)
    loops = material_.loops->whole(principal_wavenumber(k(), shift), material_.loop_weight);
  const int size = length(unknowns_), types = host().wave_types();
  system_.resize(size, has_pole_ ? 1 : 0, true);
  system_.factor([&] {
    const Term* term = terms_.data();
    const Complex* kernels = kernels_.data();
    for (int j = 0; j < size; ++j) {
      const Unknown& b = unknowns_[j];
      const int block_end = j + (b.order > 0 ? types - b.index : 1);  // of D⁻¹
      for (int i = j; i < size; ++i) {
        const Unknown& a = unknowns_[i];
        Complex value = i < block_end ? responses_[b.species].own(b.order)(a.index, b.index) : 0;
        for (const Term* end = term + types; term != end; ++term)
          value += term->low * kernels[term->low_at] + term->high * kernels[term->high_at];
        if (loops) {
          value +=
              (*loops)(a.species, a.order, a.index, b.species, b.order, b.index, sign_of(parity_));
        }
        system_.set(i, j, value);
      }
      if (has_pole_) system_.set_border(0, j, b.border);
    }
  });
}

Wide Determinant::operator()(Complex shift) {
  factor(shift);
  if (!has_pole_) return system_.determinant();
  const Complex form = system_.border_diagonal(length(unknowns_))[0];
  return system_.determinant() * (shift + 4.0 * imaginary_unit * form);
}

std::vector<Potentials> Determinant::null_vector(Complex shift) {
  const int size = length(unknowns_);
  // Without a pole, B itself is singular at the root: step off it, and use inverse iteration.
  factor(has_pole_ ? shift : shift * (1 + 1e-13));
  Eigen::VectorXcd y(size);
  for (int i = 0; i < size; ++i)
    y[i] = has_pole_ ? unknowns_[i].border : std::polar(1.0, double(i));
  y = system_.solve(y);
  if (!has_pole_) y = system_.solve(y.normalized().conjugate());
  std::vector<Potentials> amplitudes(material_.species(),
                                     Potentials(host().wave_types(), Harmonics(order_)));
  for (int i = 0; i < size; ++i) {
    const int s = unknowns_[i].species, n = unknowns_[i].order;
    for (const Wave wave : host().waves()) {
      // Order 0 has √½ in its scale, and the others share their amplitude between n and −n.
      const Complex factor = (wave == shear_wave ? imaginary_unit : 1) *
                             (n > 0 ? std::sqrt(0.5) : std::numbers::sqrt2);
      const Wide value = potential(unknowns_[i], s, wave) * (factor * y[i]);
      amplitudes[s][wave][n] += value;
      if (n > 0) amplitudes[s][wave][-n] += parity_of(wave) == parity_ ? value : -value;
    }
  }
  return amplitudes;
}

// Integrating by parts, |∫ δg H_l J_l(k* r) r dr| ≲ |k*|^{−3/2} times the variation of
// δg H_l √r cosh(height·r). This gives that variation for each kernel.
RealMatrix Determinant::integral_variations(double height) const {
  RealMatrix variations = RealMatrix::Zero(kernels_.rows(), kernels_.cols());
  if (nodes_.empty()) return variations;
  ComplexMatrix previous = ComplexMatrix::Zero(kernels_.rows(), kernels_.cols());
  for (const double r : nodes_) {
    const Ladders ladders = outgoing_ladders(host(), r, 2 * order_);
    const double growth = std::sqrt(r) * std::cosh(height * r);
    for (int p = 0; p < length(contacts_); ++p) {
      const PairCorrelation& pair = structure().pairs()[p];
      const double excess = r >= pair.contact() && r <= pair.reach() ? pair.excess(r) : 0;
      if (excess == 0) continue;
      const ComplexMatrix values = contacts_[p].coupling.scaled(ladders, excess * growth);
      auto before = previous.middleRows(p * ladder_, ladder_);
      variations.middleRows(p * ladder_, ladder_) += (values - before).cwiseAbs2().cwiseSqrt();
      before = values;
    }
  }
  return variations + previous.cwiseAbs();
}

// For |k*| ≥ size. N_l = x H_l′ J_l(y) − H_l y J_l′(y), and on the real axis J_l and J_l′ have the
// envelopes 0.8 |y|^{−1/3} (Landau, 2000) and 0.9 |y|^{−1/2}. Off it they grow as cosh(Im y).
RealMatrix Determinant::kernel_bounds(double size, double height,
                                      const RealMatrix& variations) const {
  const Complex p = host().wavenumber, slowest = host().wavenumber_of(host().slowest_wave());
  const double shift = square(size) - std::norm(slowest);
  const double gap = std::abs((p - slowest) * (p + slowest)) / shift;  // see hole_difference
  RealMatrix bounds(variations.rows(), variations.cols());
  for (int pair = 0; pair < length(contacts_); ++pair) {
    const Contact& contact = contacts_[pair];
    const double distance = structure().pairs()[pair].contact(), y = size * distance;
    const double growth = std::cosh(height * distance) / shift;
    const double of_slope = growth * std::min(1.0, 0.8 / std::cbrt(y));
    const double of_value = growth * std::min(y, 0.9 * std::sqrt(y));
    for (int column = 0; column < bounds.cols(); ++column) {
      for (int l = 0, row = pair * ladder_; l < ladder_; ++l, ++row) {
        const Complex value = contact.values(l, column),
                      slope = double(l) * value - contact.next(l, column);
        bounds(row, column) = of_slope * std::sqrt(std::norm(slope)) +
                              of_value * std::sqrt(std::norm(value)) +
                              (column == difference_column ? gap * bounds(row, 0) : 0);
      }
    }
  }
  return 2 * pi * (bounds + variations / std::pow(size, 1.5));
}

double Determinant::root_free_beyond(double height) const {
  const RealMatrix variations = integral_variations(height);
  std::vector<std::array<double, 2>> sizes;  // of each term's two factors
  sizes.reserve(terms_.size());
  for (const Term& term : terms_)
    sizes.push_back({std::sqrt(std::norm(term.low)), std::sqrt(std::norm(term.high))});
  const int types = host().wave_types();
  const auto norm_bound = [&](double size) {
    const RealMatrix bounds = kernel_bounds(size, height, variations);
    double sum = 0;  // the square of the couplings' Frobenius norm
    for (int j = 0, at = 0; j < length(unknowns_); ++j) {
      for (int i = j; i < length(unknowns_); ++i) {
        double entry = 0;
        for (const int end = at + types; at < end; ++at)
          entry +=
              sizes[at][0] * bounds(terms_[at].low_at) + sizes[at][1] * bounds(terms_[at].high_at);
        sum += (i == j ? 1 : 2) * square(entry);
      }
    }
    return types * std::sqrt(sum);  // the entries of D are of size 1, so ‖D‖ ≤ its number of rows
  };
  const double contact = structure().largest_contact(), size = host().largest_wavenumber();
  for (double gap = 0.5 / contact; gap * contact < 1e6; gap *= 1.2) {
    if (norm_bound(size + gap) < 1) return size + gap;
  }
  return INFINITY;
}

}  // namespace meanwave
