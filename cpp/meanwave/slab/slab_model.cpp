#include "meanwave/slab/slab_model.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/radial_models.hpp"
#include "meanwave/slab/layer_equation.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The other effective waves of a half-space decay within about this many contact distances.
constexpr double layer_depth = 4;
/// Through this many nepers, the reflection from the back face is negligible.
constexpr double opaque_depth = 25;
/// A reflection weaker than this share of the transmission is converged relative to that share.
constexpr double weak_reflection = 0.1;
/// The field's spectrum is cut this far beyond the waves, in units of 1/a₁₂. That resolves the mean
/// of the kinks at the particles' surfaces to about 1e-3.
constexpr double field_reach = 40;

Material deep_material(const Slab& slab) {
  if (slab.profile.is_uniform()) return slab.material;
  return slab.material.denser_by(slab.is_half_space() ? slab.profile.factor.back()
                                                      : slab.profile.largest());
}

/// The exact mean of a passive slab sends out no more power than falls on it. So scaling a
/// model's waves down to that power can only reduce their error.
Eigen::Vector2cd without_gain(const Eigen::Vector2cd& leaving, const Eigen::Vector2cd& incident) {
  return leaving * std::min(incident.norm() / leaving.norm(), 1.0);
}

}  // namespace

SlabModel::SlabModel(const Slab& slab, const SlabOptions& options, Complex beta)
    : SlabWaves(slab),
      options_(options),
      is_single_wave_(options.model != Model::boundary_layer && slab.profile.is_uniform()),
      stays_passive_(options.model == Model::automatic && slab.material.is_passive()),
      deep_(slab.known_waves && is_single_wave_
                ? *slab.known_waves
                : BulkWaves(deep_material(slab), options.model, options.order)),
      wave_(deep_.waves[pressure_wave]) {
  if (!is_single_wave_ && options.model != Model::boundary_layer && !has_loops(options.model))
    fail("an effective wave needs a uniform density");
  resolve(0);
  if (is_single_wave_) return;
  const auto leaving = [&] {
    return solve(Sheets(slab_, responses_, thickness_, beta), {1, 0}).leaving;
  };
  Eigen::Vector2cd previous = leaving();
  for (int step = 1; step <= most_refinements; ++step) {
    resolve(step);
    const Eigen::Vector2cd now = leaving();
    const double floor =
        weak_reflection * (slab_.is_half_space() ? weak_reflection : now.cwiseAbs().maxCoeff());
    error_ = ((now - previous).array().abs() / now.array().abs().max(std::max(floor, 1e-300)))
                 .maxCoeff();
    if (error_ <= options.tolerance) break;
    previous = now;
  }
}

void SlabModel::resolve(int step) {
  const Material& material = slab_.material;
  const Microstructure& structure = *material.structure;
  const double fineness = std::pow(refinement, step);
  const int order =
      is_single_wave_
          ? deep_.roots.order
          : options_.order.value_or(std::min(
                isolated_order(material.particles, material.host, 0.1 * options_.tolerance) + step,
                largest_order));
  responses_ = material.responses(order);
  highest_ = 2 * std::max(std::abs(material.host.wavenumber), std::abs(wavenumber())) +
             fineness * first_reach / structure.typical_contact();
  const double graded = slab_.profile.is_uniform() ? 0 : slab_.profile.r.back();
  thickness_ = slab_.is_half_space()
                   ? 2 * (graded + fineness * layer_depth * structure.largest_contact())
                   : slab_.thickness;
}

/// For a half-space, the amplitude of the wave from behind over that of the incident wave.
Complex SlabModel::termination(const Sheets& sheets, const SlabPassages& passages) const {
  const double middle = thickness_ / 2;
  if (wave_.q(sheets.beta).imag() * thickness_ > opaque_depth) return 0;
  const Complex share = wave_.backward_share(sheets);
  const auto excess = [&](int in) {
    Eigen::Vector2cd waves{sheets.sent(passages.sources[in], forwards, middle),
                           sheets.sent(passages.sources[in], backwards, middle)};
    waves[in] += sheets.host_wave(in)(middle);
    return waves[backwards] - share * waves[forwards];
  };
  return -excess(forwards) / excess(backwards);
}

SlabPassages SlabModel::passages(const Sheets& sheets) const {
  return is_single_wave_ ? wave_.passages(sheets)
                         : solve_layer_equation(sheets, deep_, highest_, 0.01 * options_.tolerance);
}

FaceStates SlabModel::face_states(Complex beta) const {
  const Eigen::Matrix2cd passing = passages(Sheets(slab_, responses_, thickness_, beta)).leaving;
  Eigen::Matrix2cd front = Eigen::Matrix2cd::Identity(),
                   back = front;  // (wave there, wave sent in)
  front.row(backwards) = passing.row(backwards), back.row(forwards) = passing.row(forwards);
  const States waves = plane_waves(slab_.material.host, beta);
  return {waves.lazyProduct(front), waves.lazyProduct(back)};
}

SlabModel::Solution SlabModel::solve(const Sheets& sheets, const Eigen::Vector2cd& incident) const {
  Solution solution{passages(sheets), {0, 0}, {0, 0}};
  const Eigen::Matrix2cd& passing = solution.passages.leaving;
  const Scattering face = fluid_face(
      slab_.surround ? face_reflection(*slab_.surround, slab_.material.host, sheets.beta) : 0);
  for (const int in : {forwards, backwards}) {
    if (incident[in] == 0.0) continue;
    const int back = 1 - in;
    const Leaving<Complex> lit{passing(back, in), passing(in, in)},
        from_behind{passing(in, back), passing(back, back)};
    const Complex beyond = slab_.is_half_space() ? termination(sheets, solution.passages) : 0;
    const Joined contents =
        slab_.is_half_space()
            ? Joined<Complex>{{lit.reflected + from_behind.passed * beyond, 0}, 0, beyond}
            : join(lit, from_behind, face.back);
    const Joined whole = join(face.front, face.back, contents);
    solution.entering[in] += incident[in] * whole.onwards;
    solution.entering[back] += incident[in] * contents.returning * whole.onwards;
    solution.leaving[in] += incident[in] * whole.passed;
    solution.leaving[back] += incident[in] * whole.reflected;
  }
  if (!solution.leaving.allFinite())
    fail<ConvergenceError>("the slab's response overflows at β = ", sheets.beta);
  if (stays_passive_ && carries_power(slab_.outside().wavenumber, sheets.beta))
    solution.leaving = without_gain(solution.leaving, incident);
  return solution;
}

SlabResponse SlabModel::response(Complex beta) const {
  const Eigen::Vector2cd leaving =
      solve(Sheets(slab_, responses_, thickness_, beta), {1, 0}).leaving;
  return {leaving[backwards], transmission_of(leaving[forwards], slab_.outside().wavenumber, beta)};
}

SlabResponse SlabModel::moved_response(Complex beta, int, double by) const {
  SlabModel moved = *this;
  moved.slab_.profile = {}, moved.is_single_wave_ = true;
  moved.stays_passive_ = false;
  moved.wave_.move(by);
  return moved.response(beta);
}

// As in cylinder/average_field.hpp: the sources, convolved with one particle's whole field.
ComplexVector SlabModel::field_inside(const Sheets& sheets, const Solution& solution,
                                      std::span<const double> depths) const {
  const Microstructure& structure = *slab_.material.structure;
  const Complex k = slab_.material.host.wavenumber;
  const Periodisation grid(sheets, structure.largest_contact(),
                           2 * std::max(std::abs(k), std::abs(wavenumber())) +
                               field_reach / structure.typical_contact());
  const auto& [from_front, from_behind] = solution.passages.sources;
  const MeanSources sources{from_front.waves,
                            solution.entering[forwards] * from_front.amplitudes +
                                solution.entering[backwards] * from_behind.amplitudes};
  const int order = sheets.channels.order, side = 2 * order + 1;
  ComplexVector spectrum(grid.p.size());
  for (int s = 0; s < sheets.channels.species && !sources.waves.empty(); ++s) {
    if (s == length(interiors_)) interiors_.emplace_back(responses_[s], k, grid.highest);
    const CrossProducts outside(CrossProducts::Kind::outgoing, k * structure.radius(s), order);
    for (int j = 0; j < length(spectrum); ++j) {
      check_interrupt();
      const Complex shift = (grid.p[j] - sheets.alpha) * (grid.p[j] + sheets.alpha),
                    epsilon = shift / (k * k);
      const Complex wavenumber = k * std::sqrt(1.0 + epsilon);
      const WideVector tails = outside.values(epsilon);
      Eigen::VectorXcd radial(order + 1), own = Eigen::VectorXcd::Zero(side);
      for (int n = 0; n <= order; ++n)
        radial[n] = -(tails[n] * responses_[s].strength(n)).value() / shift;
      for (int i = 0; i < length(interiors_[s].radii); ++i) {
        const WideVector ladder = bessel_j(wavenumber * interiors_[s].radii[i], order);
        for (int n = 0; n <= order; ++n)
          radial[n] += interiors_[s].values(i, n) * ladder[n].value();
      }
      for (int w = 0; w < length(sources.waves); ++w)
        own += sheets.overlap(s, sources.waves[w], {-grid.p[j]}) *
               sources.amplitudes.row(w).segment(s * side, side).transpose();
      const int top = grid.p[j] == 0 && sheets.beta == 0.0 ? 0 : order;
      for (int n = -top; n <= top; ++n) {
        const Complex turn =
            n == 0 ? 1 : plane_coefficient(-n, grid.p[j], sheets.beta, wavenumber).value();
        spectrum[j] +=
            2 * pi / grid.period * grid.window(j) * own[n + order] * turn * radial[std::abs(n)];
      }
    }
  }
  const Eigen::Vector2cd planes =
      solution.entering -
      grid.image_factor * Eigen::Vector2cd{sheets.sent(sources, forwards, thickness_),
                                           sheets.sent(sources, backwards, 0)};
  ComplexVector values;
  for (const double depth : depths) {
    check_interrupt();
    const double x = slab_.is_half_space() ? std::min(depth, thickness_ / 2) : depth;
    const Complex step = std::polar(1.0, 2 * pi / grid.period * x);
    Complex sum = 0;
    for (int j = length(spectrum) - 1; j >= 0; --j) sum = sum * step + spectrum[j];
    sum = sum * std::polar(1.0, grid.p[0] * x) + planes[forwards] * sheets.host_wave(forwards)(x) +
          planes[backwards] * sheets.host_wave(backwards)(x);
    values.push_back(sum * Exponential{wave_.q(sheets.beta), x}(depth));
  }
  return values;
}

ComplexVector SlabModel::scattered(Complex beta, const Eigen::Vector2cd& incident,
                                   std::span<const double> depths) const {
  const Sheets sheets(slab_, responses_, thickness_, beta);
  const Solution solution = solve(sheets, incident);
  return scattered_by(
      beta, incident, solution.leaving, depths,
      [&](std::span<const double> within) { return field_inside(sheets, solution, within); });
}

}  // namespace meanwave
