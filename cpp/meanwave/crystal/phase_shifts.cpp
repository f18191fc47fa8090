#include "meanwave/crystal/phase_shifts.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Where the shifts start, as the largest ka. A boundary integral loses digits sooner.
constexpr double first_ka = 1e-6, first_body_ka = 1e-4;
/// A segment spans at most this ratio of frequencies, and this step of ka.
constexpr double segment_ratio = 3, segment_ka = 2;
/// Below `long_wave_ka` little changes, so the ratio may be larger.
constexpr double long_wave_ratio = 30, long_wave_ka = 1e-3;
constexpr double largest_phase_step = 0.5;
/// A segment is not halved once it is this share of its frequency.
constexpr double narrowest_segment = 1e-12;
/// The two highest orders must stay below this shift, or more are followed.
constexpr double negligible_shift = 0.3;
/// More readings than this in one segment mean that resonances pile up.
constexpr int most_readings = 5000;

/// The differences of this order between equally spaced values.
ComplexVector differences(ComplexVector values, int order) {
  for (; order > 0; --order, values.pop_back()) {
    for (int i = 0; i + 1 < length(values); ++i) values[i] = values[i + 1] - values[i];
  }
  return values;
}

/// The change of δ. A zero of the Jost function adds up to π, and other steps are small.
double phase_step(Complex from, Complex to, bool is_jost) {
  const double step = from.imag() - to.imag();
  return is_jost ? pi / 2 + std::remainder(step - pi / 2, 2 * pi) : std::remainder(step, pi);
}

/// Whether logarithms at equal steps are smooth. Two zeros within one step would leave the phase as
/// it was, but not the size.
bool is_calm(ComplexVector logs, bool is_jost) {
  for (int i = 1; i < length(logs); ++i) {
    if (std::abs(phase_step(logs[i - 1], logs[i], is_jost)) > largest_phase_step) return false;
  }
  for (Complex& log : logs) log = log.real();
  return largest_of(differences(std::move(logs), 4)) < 1;
}

/// Whether they are calm once a zero z is divided out. If F(i) = (i − z) eᵃ⁺ᵇⁱ, then
/// F(i − 1) F(i + 1)/F(i)² = 1 − 1/(i − z)².
bool has_one_zero(const ComplexVector& logs) {
  ComplexVector bends = differences(logs, 2);
  for (Complex& bend : bends) bend = 1.0 - std::exp(bend);
  const auto sharpest = std::ranges::max_element(bends, {}, [](Complex z) { return std::norm(z); });
  return std::ranges::any_of(std::array{1.0, -1.0}, [&](double way) {
    const Complex zero = double(sharpest - bends.begin() + 1) + way / std::sqrt(*sharpest);
    ComplexVector rest = logs;
    for (int i = 0; i < length(rest); ++i) rest[i] -= std::log(double(i) - zero);
    return zero.imag() < largest_phase_step / 4 && is_calm(std::move(rest), /*is_jost=*/true);
  });
}

/// Throws unless the particle behaves at long waves as a count from zero assumes.
void require_usual_long_waves(const Particle& particle, const Medium& host, int kind) {
  constexpr double plasma_density = -1e3, strongest_scaled = 1e4;
  for (const Layer& layer : particle.layers) {
    if (const double ratio = (layer.fluid.density / host.density).real();
        ratio < 0 && ratio > plasma_density) {
      refuse_count(
          "bands cannot be counted with a density, or a permittivity in TE, that is negative at "
          "all frequencies: it must be a function of omega");
    }
  }
  if (particle.core != Particle::Core::given) return;
  const Response response(particle, host, std::min(particle.last_order(), largest_order));
  const WideVector sizes = wave_sizes(host.wavenumber * particle.radius(), response.order());
  for (int n = 0; n <= response.order(); ++n) {
    if ((response.t(n).abs() / (sizes[n] * sizes[n])).value().real() > strongest_scaled) {
      refuse_count(
          message_of("bands are counted from long waves, where the T-matrix of kind ", kind,
                     " does not vanish as a real particle's does: it must be a function of omega"));
    }
  }
}

}  // namespace

PhaseShifts::PhaseShifts(const Crystal& crystal, int kind, double omega)
    : crystal_(crystal), kind_(kind) {
  Particle particle = crystal.kinds[kind](omega);
  // A plasma's wavenumber does not vanish with the frequency, so only the host's sets the start.
  omega *= (particle.body ? first_body_ka : first_ka) /
           (crystal.host(omega).largest_wavenumber() * particle.radius());
  last_ = read(omega);
  require_usual_long_waves(crystal.kinds[kind](omega), crystal.host(omega), kind);
  RealVector& shifts = reached_.emplace_back(Reached{omega, last_.logs, {}}).shifts;
  for (const Complex log : last_.logs) shifts.push_back(last_.probe ? -log.imag() : 0);
}

PhaseShifts::Node PhaseShifts::read(double omega) {
  check_interrupt();
  ++readings_;
  const Medium host = crystal_.host(omega);
  const Particle particle = crystal_.kinds[kind_](omega);
  require_waves_without_loss(host, omega);
  if (absorbs(particle, crystal_.noise)) refuse_loss("a particle", omega);
  Node node{omega, largest_ka_in(host, particle), {}};
  if (particle.core != Particle::Core::given) {
    for (const Wide& value : Response(particle, host, top_).jost())
      node.logs.push_back(value.log());
    return node;
  }

  const int top = std::min(particle.last_order(), largest_order);
  const ComplexMatrix t = given_t_matrix(particle, top);
  const ComplexMatrix s = ComplexMatrix::Identity(t.rows(), t.cols()) + 2 * t;
  if (particle.body) node.logs = {{0, -GeneralFactors(s).determinant().log().imag() / 2}};
  for (int n = 0; n <= top && !particle.body; ++n)
    node.logs.push_back({0, -std::arg(s(top + n, top + n)) / 2});
  // T as a wave at twice the radius sees it, which lifts the resonances of high orders.
  const WideVector sizes = wave_sizes(2 * particle.radius() * host.wavenumber, top);
  node.probe = 0;
  for (int n = -top; n <= top; ++n)
    *node.probe += (Wide(t(top + n, top + n)) / (sizes[std::abs(n)] * sizes[std::abs(n)])).value();
  return node;
}

bool PhaseShifts::is_resolved(const Segment& segment) const {
  if (segment.back().omega < (1 + narrowest_segment) * segment[0].omega) return true;
  const bool is_jost = !segment[0].probe;
  ComplexVector values(nodes_per_segment);
  std::size_t orders = segment[0].logs.size();
  for (const Node& node : segment) orders = std::min(orders, node.logs.size());
  for (std::size_t n = 0; n < orders; ++n) {
    for (int i = 0; i < nodes_per_segment; ++i) values[i] = segment[i].logs[n];
    if (!is_calm(values, is_jost) && !(is_jost && has_one_zero(values))) return false;
  }
  if (is_jost) return true;
  // The eighth difference exceeds the sixth ones only if a pole lies in the segment, or by noise.
  for (int i = 0; i < nodes_per_segment; ++i) values[i] = *segment[i].probe;
  const double noise = 128 * crystal_.noise * largest_of(values);
  return largest_of(differences(values, 8)) <=
         std::max(noise, 0.85 * largest_of(differences(values, 6)));
}

bool PhaseShifts::append(const Node& node) {
  RealVector shifts = reached_.back().shifts;
  shifts.resize(node.logs.size());
  last_.logs.resize(node.logs.size());
  for (int n = 0; n < length(shifts); ++n)
    shifts[n] += phase_step(last_.logs[n], node.logs[n], !node.probe);
  if (!node.probe &&
      std::max(std::abs(shifts[top_]), std::abs(shifts[top_ - 1])) > negligible_shift)
    return false;
  reached_.push_back({node.omega, node.logs, std::move(shifts)}), last_ = node;
  return true;
}

bool PhaseShifts::follow(const Segment& segment) {
  if (is_resolved(segment))
    return std::all_of(segment.begin() + 1, segment.end(),
                       [&](const Node& node) { return append(node); });
  for (const int first : {0, nodes_per_segment / 2}) {
    if (readings_ > most_readings) return false;
    Segment half;
    for (int i = 0; i < nodes_per_segment; ++i) {
      const Node& below = segment[first + i / 2];
      half[i] = i % 2 == 0
                    ? below
                    : read(std::sqrt(below.omega) * std::sqrt(segment[first + i / 2 + 1].omega));
    }
    if (!follow(half)) return false;
  }
  return true;
}

bool PhaseShifts::reach(double omega) {
  while (last_.omega < omega && !has_piled_up_) {
    const double ka = last_.ka;
    const double ratio = ka < long_wave_ka && !last_.probe
                             ? long_wave_ratio
                             : std::min(segment_ratio, 1 + segment_ka / ka);
    const double start = last_.omega, end = std::min(omega, ratio * start);
    Segment segment{last_};
    readings_ = 0;
    for (int i = 1; i + 1 < nodes_per_segment; ++i)
      segment[i] = read(start * std::pow(end / start, i / (nodes_per_segment - 1.0)));
    segment.back() = read(end);
    if (follow(segment)) continue;
    has_piled_up_ = readings_ > most_readings || top_ == largest_order;
    if (has_piled_up_) break;
    top_ = std::min(top_ + top_ / 2 + 2, largest_order);
    last_ = read(last_.omega);
    reached_.back().logs = last_.logs, reached_.back().shifts.resize(last_.logs.size());
  }
  return omega <= last_.omega;
}

RealVector PhaseShifts::at(double omega, const WideVector& jost) const {
  const Reached& below = reached_[place_below(omega)];
  RealVector shifts = below.shifts;
  for (int n = 0; n < std::min(length(shifts), length(jost)); ++n)
    shifts[n] += phase_step(below.logs[n], jost[n].log(), /*is_jost=*/true);
  return shifts;
}

int PhaseShifts::place_below(double omega) const {
  const auto above = std::ranges::upper_bound(reached_, omega, {}, &Reached::omega);
  return std::max(int(above - reached_.begin()) - 1, 0);
}

int PhaseShifts::resonant_order(double omega) const {
  const auto highest_in = [](const RealVector& shifts) {
    int order = length(shifts) - 1;
    while (order > 0 && shifts[order] < 1) --order;
    return order;
  };
  const int place = place_below(omega), below = highest_in(reached_[place].shifts);
  if (place + 1 == length(reached_) || highest_in(reached_[place + 1].shifts) <= below)
    return below;
  const Response response(crystal_.kinds[kind_](omega), crystal_.host(omega), top_);
  return highest_in(at(omega, response.jost()));
}

}  // namespace meanwave
