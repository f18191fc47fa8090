#include "meanwave/particles/growth.hpp"

#include "meanwave/particles/body.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Relative steps of the radius. A shape's is longer, since its T-matrix has fewer digits.
constexpr double first_growth_step = 1e-5, least_growth_step = 1e-11, body_growth_step = 1e-4;
/// A second difference of this share of the first leaves an error of about its square.
constexpr double largest_bend = 1e-3;
/// A difference below this share of the response is not judged, since it may be rounding.
constexpr double least_judged_change = 1e-9;

Particle grown(Particle particle, double factor) {
  particle.core_radius *= factor;
  for (Layer& layer : particle.layers) layer.radius *= factor;
  return particle;
}

}  // namespace

Growth::Growth(const Response& response, int order) : radius_(response.particle().radius()) {
  const Particle& particle = response.particle();
  const int types = response.host().wave_types();
  blocks_.assign(order + 1, WaveBlock::Zero(types, types));
  if (particle.body) {
    resized_ = {particle.body->resized(1 - body_growth_step),
                particle.body->resized(1 + body_growth_step)};
    for (const Wide& scale : wave_scales(std::abs(response.host().wavenumber) * radius_, order))
      inverse_scales_.push_back(Wide(1.0) / scale);
  }
  if (particle.core == Particle::Core::given) return;
  std::optional<Response> higher;
  if (order > response.order()) higher.emplace(particle, response.host(), order);
  for (double step = first_growth_step;
       !differentiate(higher ? *higher : response, step) && step > least_growth_step;)
    step /= 16;
}

// The basis itself grows as aⁿ on each side, which the last term undoes.
bool Growth::differentiate(const Response& middle, double step) {
  const int order = length(blocks_) - 1;
  const Response smaller(grown(middle.particle(), 1 - step), middle.host(), order),
      larger(grown(middle.particle(), 1 + step), middle.host(), order);
  bool is_straight = true;
  for (int n = 0; n <= order; ++n) {
    const WaveBlock low = smaller.in_unit_basis(n), here = middle.in_unit_basis(n),
                    high = larger.in_unit_basis(n);
    const double bend = (high - 2 * here + low).norm();
    is_straight &= bend <= largest_bend * (high - low).norm() + least_judged_change * here.norm();
    blocks_[n] = ((high - low) / (2 * step) + 2 * n * here) / radius_;
  }
  return is_straight;
}

ComplexMatrix Growth::of_body(const ComplexMatrix& exciting, double angle) const {
  ComplexMatrix change = ComplexMatrix::Zero(exciting.rows(), exciting.cols());
  for (int column = 0; resized_[0] && column < exciting.cols(); ++column) {
    const Harmonics felt = turned(harmonics_of(exciting.col(column), inverse_scales_), -angle);
    const auto scattered_by = [&](const Body& body) {
      return channels_of(turned(body.scattered(felt), angle).to_order(felt.top()), inverse_scales_);
    };
    change.col(column) = (scattered_by(*resized_[1]) - scattered_by(*resized_[0])) /
                         (2 * body_growth_step * radius_);
  }
  return change;
}

}  // namespace meanwave
