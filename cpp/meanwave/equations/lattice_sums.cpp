#include "meanwave/equations/lattice_sums.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/geometry/box_tree.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// Terms are followed to this share of the tolerance, but no further than rounding.
constexpr double sum_margin = 1e-3, most_nepers = 37;
/// A pole is left out within this share of k², or of the mean spacing of the free waves' K². The
/// others then cost two digits at most.
constexpr double free_wave_share = 0.01;
/// In a row, it is left out if α is below this share of k.
constexpr double grazing_share = 1e-3;
/// Beyond this ηL, the two parts of the high orders cancel too many digits.
constexpr double largest_eta_radius = 2;
/// Products go by so many terms, and points by so many.
constexpr int terms_per_product = 256, points_per_task = 64;

/// Visits β + 2πm/P wherever its real part is within `reach` of zero.
void for_each_floquet_order(Complex beta, double period, double reach, auto&& visit) {
  for (const int m : floquet_orders(beta, period, reach)) visit(beta + m * (2 * pi / period));
}

}  // namespace

Complex* LatticeSums::Spectrum::add(const Term& term, int slots) {
  terms.push_back(term);
  values.resize(values.size() + slots);
  return &values[values.size() - slots];
}

Complex LatticeSums::Spectrum::factor(int term, Point offset) const {
  const auto& [along, exponent] = terms[term];
  const Complex sum = exponent + along.exponent_at(offset);
  return sum == 0.0 ? 1 : std::exp(sum);
}

LatticeSums::LatticeSums(const Medium& host, const Configuration& configuration, const Needs& needs)
    : host_(host),
      configuration_(configuration),
      bloch_(needs.bloch),
      radius_(needs.radius),
      nepers_(std::min(-std::log(sum_margin * needs.tolerance), most_nepers)),
      centre_(configuration.bounds().centre()),
      half_width_(configuration.bounds().sides().x / 2),
      margin_(needs.use == Use::reading ? 2 * needs.radius + configuration.period / 8 : 0),
      split_(cheapest_split(needs)) {
  const double area = configuration.lattice
                          ? configuration.lattice->area()
                          : configuration.period * (2 * half_width_ + margin_ + split_.near_reach);
  const double terms = area * square(split_.smooth_reach) / (4 * pi) + 16;
  const int count = needs.use == Use::reading ? 0 : configuration.size();
  if (const double bytes = sizeof(Complex) * terms * (2 * count + 2 * slots() + 3);
      !is_negligible(bytes)) {
    require_memory(bytes, "the lattice sums", "check the units of the frequency and the lengths");
  }
  smooth_.terms.reserve(std::size_t(terms)), smooth_.values.reserve(std::size_t(terms) * slots());
  configuration.lattice ? add_lattice_waves() : add_row_waves(needs.use == Use::solving);

  at_targets_.resize(length(smooth_.terms), count), at_sources_.resizeLike(at_targets_);
  for (int j = 0; j < count; ++j) {
    check_interrupt();
    const Point offset = configuration.positions[j] - centre_;
    for (int w = 0; w < length(smooth_.terms); ++w) {
      const auto& [along, exponent] = smooth_.terms[w];
      const bool is_real = along.imag().squared_length() == 0 && exponent == 0.0;
      at_targets_(w, j) = smooth_.factor(w, offset);
      at_sources_(w, j) = is_real ? std::conj(at_targets_(w, j)) : smooth_.factor(w, -1 * offset);
    }
  }
}

// A higher η leaves fewer images and more plane waves. One of those costs far less than an image
// where many particles share it.
EwaldSplit LatticeSums::cheapest_split(const Needs& needs) const {
  const double k = host_.largest_wavenumber(), growth = bloch_.imag().length();
  if (!(k * radius_ <= largest_periodic_ka)) {
    fail("a particle has ka = ", k * radius_, ", and the limit in a lattice is ",
         largest_periodic_ka, "; check the units of the frequency, the sound speed and the radius");
  }
  const double count = std::max(configuration_.size(), 1), period = configuration_.period;
  const double wave_cost =
      needs.use == Use::reading ? 0.1 / count : 0.4 / count + 0.006 + 0.0004 * needs.top;
  const double width = 2 * half_width_ + margin_;
  const auto cost = [&](double eta) {
    const auto [distance, wavenumber] = EwaldSplit::reaches(eta, k, radius_, nepers_, growth);
    const double area =
        configuration_.lattice ? configuration_.lattice->area() : period * (width + distance);
    return pi * square(distance) / area + wave_cost * area * square(wavenumber) / (4 * pi);
  };
  const double size = configuration_.lattice ? std::sqrt(configuration_.lattice->area())
                                             : std::sqrt(period * (period + width));
  double eta = std::max(EwaldSplit::least_eta(std::hypot(k, growth), radius_), 1 / size);
  while (1.2 * eta * radius_ <= largest_eta_radius && cost(1.2 * eta) < cost(eta)) eta *= 1.2;
  return {host_, radius_, needs.top, eta, nepers_, growth};
}

bool LatticeSums::removes_pole(Complex detuning, Complex k) const {
  const double scale = std::min(std::norm(k), 4 * pi / configuration_.lattice->area());
  return std::norm(detuning) < square(free_wave_share * scale);
}

void LatticeSums::add_lattice_waves() {
  const double area = configuration_.lattice->area();
  const CellLattice reciprocal = configuration_.lattice->reciprocal();
  const auto add = [&](Point shift) {
    const Wavevector along = bloch_ + shift;
    const Complex squared = along.squared();
    std::array<bool, 2> is_pole_removed{};
    for (const Wave wave : host_.waves()) {
      const Complex k = host_.wavenumber_of(wave), detuning = squared - k * k;
      is_pole_removed[wave] = removes_pole(detuning, k);
      if (!is_pole_removed[wave]) continue;
      free_waves_.push_back(
          {{wave, along, std::sqrt(squared), centre_}, 4.0 / (area * k * k), detuning / (k * k)});
    }
    split_.write_smooth(along, 4 / area, is_pole_removed, smooth_.add({along}, slots()));
  };
  for_each_lattice_point(reciprocal.first(), reciprocal.second(), -1 * bloch_.real(),
                         split_.smooth_reach, add);
}

void LatticeSums::add_row_waves(bool removes_grazing_poles) {
  const double period = configuration_.period, reach = split_.smooth_reach;
  const double spacing = 2 * half_width_ + margin_ + split_.near_reach, step = 2 * pi / spacing;
  for_each_floquet_order(bloch_.y, period, reach, [&](Complex beta) {
    check_interrupt();
    std::array<Complex, 2> alphas, crossings;
    for (const Wave wave : host_.waves()) {
      alphas[wave] = floquet_wavenumber(host_.wavenumber_of(wave), beta);
      crossings[wave] = std::exp(imaginary_unit * alphas[wave] * spacing);
    }
    // The nodes are shifted by the share of a step that keeps them furthest from the poles ±α.
    const auto clearance = [&](double share) {
      double least = 1;
      for (const Wave wave : host_.waves()) {
        for (const double way : {1, -1})
          least =
              std::min(least, std::norm(std::polar(1.0, 2 * pi * way * share) - crossings[wave]));
      }
      return least;
    };
    const double share = std::ranges::max({0.5, 0.0, 0.25}, {}, clearance);
    for_each_lattice_point({step, 0}, {}, {-share * step, beta.real()}, reach, [&](Point node) {
      const Wavevector along{node.x + share * step, beta};
      split_.write_smooth(along, 4 / (period * spacing), {}, smooth_.add({along}, slots()));
    });
    for (const Wave wave : host_.waves()) {
      const Complex alpha = alphas[wave];
      if (alpha.imag() * split_.near_reach > nepers_ + 2 * radius_ * std::abs(beta)) continue;
      for (const double way : {1, -1}) {
        const Complex series = 1.0 / (std::polar(1.0, 2 * pi * way * share) - crossings[wave]);
        const Spectrum::Term term{{way * alpha, beta}, Complex{0, spacing / 2} * alpha};
        const Complex factor = -2.0 * series / (period * alpha), k = host_.wavenumber_of(wave);
        if (removes_grazing_poles &&
            std::abs(alpha) < std::min(grazing_share * std::abs(k), step)) {
          free_waves_.push_back(
              {{wave, term.along, k, centre_}, crossings[wave], -imaginary_unit / factor});
        } else {
          split_.write_plane(wave, term.along, factor, smooth_.add(term, slots()));
        }
      }
    }
  });
}

// A target's factor is taken from the edge of the centres, and a source's up to that edge.
LatticeSums::Spectrum LatticeSums::leaving(double way) const {
  const double period = configuration_.period;
  const double reach = std::hypot(host_.largest_wavenumber(), nepers_ / (margin_ - 2 * radius_));
  Spectrum spectrum;
  for_each_floquet_order(bloch_.y, period, reach, [&](Complex beta) {
    for (const Wave wave : host_.waves()) {
      const Complex alpha = floquet_wavenumber(host_.wavenumber_of(wave), beta);
      const Spectrum::Term term{{way * alpha, beta}, imaginary_unit * half_width_ * alpha};
      split_.write_plane(wave, term.along, 2.0 / (period * alpha), spectrum.add(term, slots()));
    }
  });
  return spectrum;
}

void LatticeSums::add_images(Point offset, Complex* values) const {
  const auto [first, second] = configuration_.periods();
  for_each_lattice_point(first, second, offset, split_.near_reach, [&](Point shift) {
    if (shift == Point{}) return split_.add_near(offset, 1, values);
    if (offset != Point{}) return split_.add_near(offset - shift, bloch_.phase_at(shift), values);
    // A particle's own images come in opposite pairs.
    if (std::pair(shift.x, shift.y) < std::pair(0.0, 0.0)) return;
    const Complex phase = bloch_.phase_at(shift);
    split_.add_near(offset - shift, phase, values, std::conj(phase) / std::norm(phase));
  });
}

ComplexMatrix LatticeSums::between(Range targets, Range sources) const {
  const int size = slots(), terms = length(smooth_.terms);
  const auto values = ComplexMatrix::Map(smooth_.values.data(), size, terms);
  ComplexMatrix sums = ComplexMatrix::Zero(size * sources.count, targets.count);
  for (int first = 0; first < terms; first += terms_per_product) {
    check_interrupt();
    const int count = std::min(terms_per_product, terms - first);
    const auto factors = at_targets_.block(first, targets.first, count, targets.count);
    if (targets.count == 1 && sources.count == 1) {
      const Eigen::VectorXcd weights =
          factors.cwiseProduct(at_sources_.col(sources.first).segment(first, count));
      add_weighted_columns(sums.col(0), values.middleCols(first, count), weights);
      continue;
    }
    ComplexMatrix sent(sums.rows(), count);
    for (int w = 0; w < count; ++w) {
      for (int j = 0; j < sources.count; ++j)
        sent.col(w).segment(j * size, size) =
            at_sources_(first + w, sources.first + j) * values.col(first + w);
    }
    add_complex_product(sums, 1, std::move(sent), factors);
  }
  const std::vector<Point>& positions = configuration_.positions;
  for (int i = 0; i < targets.count; ++i) {
    check_interrupt();
    for (int j = 0; j < sources.count; ++j)
      add_images(positions[targets.first + i] - positions[sources.first + j], &sums(j * size, i));
  }
  return sums;
}

ComplexMatrix LatticeSums::amplitudes(const Spectrum& spectrum,
                                      const ComplexMatrix& weights) const {
  const int size = slots(), terms = length(spectrum.terms);
  const auto values = ComplexMatrix::Map(spectrum.values.data(), size, terms);
  ComplexMatrix sums = ComplexMatrix::Zero(weights.rows(), terms);
  for (int j = 0; j < configuration_.size(); ++j) {
    check_interrupt();
    const ComplexMatrix own = complex_product(weights.middleCols(j * size, size), values);
    for (int w = 0; w < terms; ++w)
      sums.col(w) += spectrum.factor(w, centre_ - configuration_.positions[j]) * own.col(w);
  }
  return sums;
}

ComplexMatrix LatticeSums::combined(std::span<const Point> points, const ComplexMatrix& weights,
                                    int threads) const {
  // Among the particles, and then beyond a row on either side.
  std::vector<Spectrum> spectra{smooth_};
  if (!configuration_.lattice) spectra.insert(spectra.end(), {leaving(1), leaving(-1)});
  std::vector<ComplexMatrix> sent;
  for (const Spectrum& spectrum : spectra) sent.push_back(amplitudes(spectrum, weights));

  const int count = length(points), size = slots();
  const auto [first, second] = configuration_.periods();
  ComplexMatrix sums = ComplexMatrix::Zero(weights.rows(), count);
  parallel_for(round_up(count, points_per_task) / points_per_task, threads, [&](int task) {
    Eigen::VectorXcd images(size);
    for (int p = task * points_per_task; p < std::min((task + 1) * points_per_task, count); ++p) {
      Point offset = points[p] - centre_;
      const bool is_beyond = !configuration_.lattice && std::abs(offset.x) > half_width_ + margin_;
      const int side = is_beyond ? 1 + (offset.x < 0) : 0;
      if (is_beyond) offset.x -= std::copysign(2 * half_width_, offset.x);
      for (int w = 0; w < sent[side].cols(); ++w)
        sums.col(p) += spectra[side].factor(w, offset) * sent[side].col(w);
      for (int j = 0; !is_beyond && j < configuration_.size(); ++j) {
        const Point apart = points[p] - configuration_.positions[j];
        for_each_lattice_point(first, second, apart, split_.near_reach, [&](Point shift) {
          images.setZero();
          split_.add_near(apart - shift, bloch_.phase_at(shift), images.data());
          sums.col(p) += weights.middleCols(j * size, size).lazyProduct(images);
        });
      }
    }
  });
  return sums;
}

}  // namespace meanwave
