#include "meanwave/dispersion/model.hpp"

namespace meanwave {

double excluded_fraction(const Microstructure& structure) {
  double fraction = 0;
  for (int s = 0; s < structure.species(); ++s)
    fraction += structure.density(s) * pi * square(structure.pair(s, s).contact() / 2);
  return fraction;
}

LoopRegime::LoopRegime(const Material& material, int order, Complex wavenumber)
    : constants(constants_of(material)), covered(excluded_fraction(*material.structure)) {
  const Complex k = material.host.wavenumber_of(material.host.slowest_wave());
  const Microstructure& structure = *material.structure;
  const std::vector<Response> responses = material.responses(order);
  double scattering = 0;  // Σ 𝔫 Σ |Tₙ|² / |k|²
  double amplitude = 0;   // Σ 𝔫 max|Tₙ|
  for (int s = 0; s < material.species(); ++s) {
    const double density = structure.density(s);
    double strongest = 0;
    for (int n = 0; n <= order; ++n) {
      const double share = density * std::norm(responses[s].block(n).cwiseAbs().maxCoeff() / k);
      strongest = std::max(strongest, share);
      scattering += (n > 0 ? 2 : 1) * share;
    }
    strength += strongest;
    amplitude += std::sqrt(density * strongest) * std::abs(k);
    if (density > 0) crowding = std::max(crowding, structure.pair(s, s).crowding());
  }
  if (covered > 0) particle_wavenumber = std::sqrt(4 * amplitude / covered);
  const double independent = 2 * scattering * std::norm(k) / std::abs(wavenumber);
  if (wavenumber.imag() > independent) scattered_share = independent / wavenumber.imag();
  // The hole correction underestimates S(0), and so Im k*. The S(0) of hard discs bounds it below.
  const double floor = independent * hard_disc_compressibility(covered);
  far_change = strength * std::abs(k * (wavenumber - k) * (wavenumber + k)) / std::norm(wavenumber);
  if (far_change > 0) far_change_over_loss = far_change / std::max(wavenumber.imag(), floor);
}

double LoopRegime::trust() const {
  const double distant = far_change_over_loss / crowding / constants.half_weight_far_shift;
  return 1 / (std::pow(distant, constants.fade_power) + 1 / near_trust());
}

double LoopRegime::near_trust() const {
  const double nearby = strength * covered / constants.half_weight_strength;
  return 1 / (1 + std::pow(nearby, constants.fade_power));
}

double LoopRegime::weight_at(double distance) const {
  const auto static_share = [&](double reach) {
    return std::exp2(-std::pow(particle_wavenumber * distance / reach, constants.fade_power));
  };
  const double nearby = near_trust();
  return std::lerp(nearby, 1.0, static_share(constants.static_reach)) *
         std::lerp(trust() / nearby, 1.0, static_share(constants.close_reach));
}

LoopMedium::LoopMedium(const Material& material, Model model, Complex wavenumber,
                       std::optional<LoopRegime> regime)
    : model_(model),
      constants_(constants_of(material)),
      host_(material.host.wavenumber_of(material.host.slowest_wave())),
      wavenumber_(model == Model::pairs
                      ? host_
                      : Complex{wavenumber.real(), std::max(wavenumber.imag(), 0.0)}),
      decay_(model == Model::automatic ? 2 * std::max(wavenumber.imag(), host_.imag())
                                       : wavenumber_.imag()),
      regime_(std::move(regime)) {
  if (model != Model::automatic) return;
  RealVector areas;
  for (int s = 0; s < material.species(); ++s)
    areas.push_back(square(material.structure->radius(s)));
  const double backscatter = 2 * std::abs(wavenumber.real());
  far_screening_ =
      std::clamp(material.structure->structure_factor({backscatter}, areas)[0], 0.0, 1.0);
  const double excess_loss = std::max(wavenumber.imag() - host_.imag(), 0.0);
  wavenumber_ = host_ + Complex{0, constants_.pair_damping * excess_loss};
}

Wide LoopMedium::dressing(const PairCorrelation& pair, double distance) const {
  Complex excess = wavenumber_ - host_;
  if (model_ == Model::automatic) {
    const double size = std::norm(host_ * pair.contact());
    excess -= constants_.phase_lag * host_.real() * (1 - 1 / pair.crowding()) * size /
              (square(constants_.phase_lag_onset) + size);
  }
  return Wide::exp(imaginary_unit * excess * (distance - pair.contact()));
}

double LoopMedium::screening(const PairCorrelation& pair, double distance) const {
  if (model_ == Model::screened_pairs) return 1 / pair.crowding();
  if (model_ != Model::automatic) return 1;
  const double nearby = std::pow(pair.crowding(), -constants_.contact_screening_power);
  return std::lerp(far_screening_, nearby, pair.contact() / distance);
}

double LoopMedium::exchange_screening(const PairCorrelation& pair) const {
  if (model_ != Model::automatic) return 1;
  return std::pow(pair.crowding(), -constants_.exchange_screening_power);
}

}  // namespace meanwave
