#include "meanwave/slab/periodic_cell.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/lattice.hpp"
#include "meanwave/linalg/general.hpp"

namespace meanwave {
namespace {

/// A chosen period spans so many contact distances and so many wavelengths, but no more contact
/// distances than the last number: longer waves scatter too little to notice their images.
constexpr double least_contacts = 30, least_wavelengths = 12, most_contacts = 200;
/// The least distance of a wave from grazing, in steps of β.
constexpr double least_clearance = 0.12;
/// The particles between damp an image by about this much a period, which puts the best two at 0.17
/// of a step from grazing. A period twice as long costs as much as the second number's worth of
/// bias.
constexpr double image_damping = 0.55, length_penalty = 0.3;
constexpr int period_candidates = 24;
/// A nearly normal wave needs a long period. It is refused beyond this many times the shortest.
constexpr double longest_period = 500;
/// A particle's order n at a face holds evanescent waves up to about β = n/a.
constexpr double face_waves_an_order = 1.5;

long half_turns(double beta, double period) { return std::lround(beta * period / pi); }

double grazing_clearance(Complex k, double beta, double period) {
  const double step = 2 * pi / period, nearest = std::round((k.real() - std::abs(beta)) / step);
  return std::abs(k - (std::abs(beta) + std::max(nearest, 1.0) * step)) / step;
}

/// With a penalty that grows without end towards grazing.
Complex image_bias(Complex k, double beta, double period) {
  const double clearance = grazing_clearance(k, beta, period);
  if (clearance > 0.5) return 0;  // no other wave is near
  const Complex z = std::polar(image_damping, (k.real() - std::abs(beta)) * period);
  Complex sum = clearance < least_clearance ? 1 / (clearance + 1e-9) : 0;
  for (int j = 1; j < 10; ++j) sum += std::pow(z, j) / std::sqrt(j);
  return sum;
}

}  // namespace

RealVector choose_periods(Complex k, double beta, double thickness, double contact,
                          std::optional<double> least) {
  const double waves = std::min(least_wavelengths * 2 * pi / std::abs(k), most_contacts * contact);
  const double shortest =
      std::max({least.value_or(std::max(least_contacts * contact, waves)), thickness, 4 * contact});
  const double step = beta == 0 ? pi / (6 * std::abs(k)) : pi / std::abs(beta);
  const double first = beta == 0 ? shortest : step * std::ceil(shortest / step * (1 - 1e-12));
  if (first > longest_period * shortest) {
    fail<TooLargeError>("so near to normal incidence the period must be ", first,
                        ", which is too long; use angle = 0, ",
                        "from which the response differs only by the square of the angle");
  }
  RealVector best;
  double lowest_cost = INFINITY;
  for (int i = 0; i < period_candidates; ++i) {
    for (int j = i; j < (least ? i + 1 : period_candidates); ++j) {
      const double a = first + i * step, b = first + j * step;
      const double cost = std::abs(image_bias(k, beta, a) + image_bias(k, beta, b)) +
                          length_penalty * (a + b) / first;
      if (cost < lowest_cost) lowest_cost = cost, best = i == j ? RealVector{a} : RealVector{a, b};
    }
  }
  return best;
}

int PeriodicCell::wave_count(Fluid host, const RealVector& radii, std::optional<Fluid> surround,
                             double period, double beta, int order) {
  double highest = std::abs(host.wavenumber);
  if (surround)
    highest = std::max(highest, std::abs(surround->wavenumber)) +
              face_waves_an_order * (order + 1) / std::ranges::max(radii);
  const int is_odd = half_turns(beta, period) % 2 != 0;
  return 2 * int(std::min(highest * period / (2 * pi) + 0.5 * is_odd, 1e8)) + 1 - is_odd;
}

PeriodicCell::PeriodicCell(Fluid host, const std::vector<Particle>& particles,
                           std::optional<Fluid> surround, Strip strip, double beta, int order)
    : scene_(host, particles, order,
             {.largest = std::hypot(strip.thickness, 2 * strip.period), .count = 1e5}),
      host_(host),
      surround_(surround),
      strip_(strip),
      count_(wave_count(host, scene_.radii, surround, strip.period, beta, order)),
      incident_(int(half_turns(beta, strip.period) + count_ - 1) / 2),
      channels_(particles.size(), ComplexMatrix(2 * count_, 2 * order + 1)) {
  scene_.lattice = std::make_shared<Lattice>(host.wavenumber, strip.period, -alternating(count_),
                                             strip.thickness, order);
  Harmonics coefficients(order);
  for (int w = 0; w < 2 * count_; ++w) {
    betas_.push_back((2 * (w % count_) + 1 - count_) * pi / strip.period);
    const Complex alpha = normal_wavenumber(host.wavenumber, betas_[w]);
    waves_.push_back(w < count_ ? Exponential{alpha, 0} : Exponential{-alpha, strip.thickness});
    for (int n = -order; n <= order; ++n)
      coefficients[n] = plane_coefficient(n, waves_[w].p, betas_[w], host.wavenumber);
    for (int kind = 0; kind < length(particles); ++kind)
      channels_[kind].row(w) = to_channels(scene_.responses[kind], coefficients);
  }
}

ComplexMatrix PeriodicCell::form_of(const Configuration& configuration, System& system) const {
  const Border border{2 * count_, [&](int j, Eigen::Ref<ComplexMatrix> entries) {
                        const auto [x, y] = configuration.positions[j];
                        for (int w = 0; w < 2 * count_; ++w)
                          entries.row(w) =
                              std::exp(waves_[w].exponent(x) + Complex(0, betas_[w] * y)) *
                              channels_[configuration.kinds[j]].row(w);
                      }};
  system.factor(configuration, {.waves = &border});
  return system.form();
}

CellResponse PeriodicCell::solve(const Configuration& configuration, System& system) const {
  const int size = 2 * count_;
  ComplexMatrix passing = form_of(configuration, system).colwise().reverse();
  require_finite_solution(passing.sum());
  for (int w = 0; w < size; ++w) {
    const Exponential& forward = waves_[w % count_];
    passing.row(w) *= 2.0 / (strip_.period * forward.p);
    passing(w, w) += forward(strip_.thickness);
  }
  Eigen::VectorXcd leaving = passing.col(incident_);
  if (surround_) {
    // What enters at a face is let in, or was about to leave there.
    Eigen::VectorXcd r(size);
    ComplexMatrix faces = ComplexMatrix::Identity(size, size + 1);
    for (int w = 0; w < size; ++w) {
      r[w] = face_reflection(*surround_, host_, betas_[w]);
      faces.row(w).head(size) += r[w] * passing.row((w + count_) % size);
    }
    faces(incident_, size) = 1.0 + r[incident_];
    leaving = (1.0 - r.array()) * passing.lazyProduct(solve_augmented(std::move(faces))).array();
    leaving[count_ + incident_] += r[incident_];
  }
  const Complex outer = surround_.value_or(host_).wavenumber,
                alpha = normal_wavenumber(outer, betas_[incident_]);
  CellResponse response{
      {leaving[count_ + incident_], leaving[incident_] / Exponential{alpha}(strip_.thickness)},
      0,
      0};
  require_finite_solution(response.transmission);
  for (int w = 0; w < size; ++w) {
    if (w % count_ == incident_) continue;
    (w < count_ ? response.transmitted_aside : response.reflected_aside) +=
        std::norm(leaving[w]) * normal_wavenumber(outer, betas_[w]).real() / alpha.real();
  }
  return response;
}

}  // namespace meanwave
