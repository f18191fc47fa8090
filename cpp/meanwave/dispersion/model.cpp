#include "meanwave/dispersion/model.hpp"

#include "meanwave/particles/response.hpp"

namespace meanwave {

namespace {

/// The constants of the automatic model. G is g at contact.
struct Constants {
  double near_power;      ///< at contact, loops are divided by this power of G
  double exchange_power;  ///< X is divided by this power too
  double lag;             ///< a crossing's wavenumber is k (1 − lag (1 − 1/G))
  double damping;         ///< it decays at this many times the loss by scattering
};
constexpr Constants constants(bool is_solid) {
  return is_solid ? Constants{0.72, 1, 0, 5} : Constants{0.85, 0.18, 0.57, 0.1};
}
/// The k a₁₂ at which half the lag applies.
constexpr double lag_onset = 0.3;
constexpr double half_trusted_shift = 0.7, half_trusted_strength = 0.05;

}  // namespace

LoopRegime::LoopRegime(const Material& material, int order, Complex wavenumber)
    : is_solid(material.host.is_solid()) {
  const Medium& host = material.host;
  const Complex k = host.wavenumber_of(host.is_solid());
  const Microstructure& structure = *material.structure;
  double scattering = 0;  // Σ 𝔫 Σ |Tₙ|² / |k|²
  for (int s = 0; s < material.species(); ++s) {
    const double density = structure.density(s);
    double strongest = 0;
    const auto add_orders = [&](const auto& size_of) {
      for (int n = 0; n <= order; ++n) {
        const double share = density * std::norm(size_of(n).value() / k);
        strongest = std::max(strongest, share);
        scattering += (n > 0 ? 2 : 1) * share;
      }
    };
    if (host.is_solid()) {
      const Response response(material.particles[s], host, order);
      add_orders([&](int n) { return response.strongest(n); });
    } else {
      const Response response(material.particles[s], host, order);
      add_orders([&](int n) { return response.t(n); });
    }
    strength += strongest;
    if (density > 0) crowding = std::max(crowding, structure.pair(s, s).crowding());
    covered += density * pi * square(structure.pair(s, s).contact() / 2);
  }
  // The hole correction understates S(0), and so the attenuation; hard discs set a floor.
  const double floor =
      2 * scattering * hard_disc_compressibility(covered) * std::norm(k) / std::abs(wavenumber);
  const double shift = strength * std::abs(k * (wavenumber - k) * (wavenumber + k));
  if (shift > 0) far_shift = shift / std::norm(wavenumber) / std::max(wavenumber.imag(), floor);
}

double LoopRegime::trust() const {
  // In a solid host, distant loops change the speed too little to give up the near ones for them.
  const double outrun = is_solid ? 0 : far_shift / crowding / half_trusted_shift;
  return 1 / (std::pow(outrun, 4) + 1 / near_trust());
}

double LoopRegime::near_trust() const {
  return 1 / (1 + std::pow(strength * covered / half_trusted_strength, 4));
}

LoopMedium::LoopMedium(const Material& material, Model model, Complex wavenumber, double trust)
    : model_(model),
      is_solid_(material.host.is_solid()),
      host_(material.host.wavenumber_of(is_solid_)),
      wavenumber_(model == Model::pairs
                      ? host_
                      : Complex{wavenumber.real(), std::max(wavenumber.imag(), 0.0)}),
      decay_(model == Model::automatic ? 2 * std::max(wavenumber.imag(), host_.imag())
                                       : wavenumber_.imag()),
      trust_(trust) {
  if (model != Model::automatic) return;
  RealVector areas;
  for (int s = 0; s < material.species(); ++s)
    areas.push_back(square(material.structure->radius(s)));
  const double backscatter = 2 * std::abs(wavenumber.real());
  far_screening_ =
      std::clamp(material.structure->structure_factor({backscatter}, areas)[0], 0.0, 1.0);
  const double excess_loss = std::max(wavenumber.imag() - host_.imag(), 0.0);
  wavenumber_ = host_ + Complex{0, constants(is_solid_).damping * excess_loss};
}

Wide LoopMedium::dressing(const PairCorrelation& pair, double distance) const {
  Complex excess = wavenumber_ - host_;
  if (model_ == Model::automatic) {
    const double size = std::norm(host_ * pair.contact());
    excess -= constants(is_solid_).lag * host_.real() * (1 - 1 / pair.crowding()) * size /
              (square(lag_onset) + size);
  }
  return Wide::exp(imaginary_unit * excess * (distance - pair.contact()));
}

double LoopMedium::screening(const PairCorrelation& pair, double distance) const {
  if (model_ == Model::screened_pairs) return 1 / pair.crowding();
  if (model_ != Model::automatic) return 1;
  const double nearby = std::pow(pair.crowding(), -constants(is_solid_).near_power);
  return trust_ * std::lerp(far_screening_, nearby, pair.contact() / distance);
}

double LoopMedium::exchange_screening(const PairCorrelation& pair) const {
  if (model_ != Model::automatic) return 1;
  return std::pow(pair.crowding(), -constants(is_solid_).exchange_power);
}

}  // namespace meanwave
