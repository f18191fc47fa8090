#include "meanwave/slab/floquet.hpp"

#include "meanwave/equations/plane_waves.hpp"

namespace meanwave {
namespace {

constexpr int interpolated_waves = 6;
/// A wave counts as the incident one if their m differ by less.
constexpr double same_half_turns = 1e-3;

}  // namespace

LitPlate::Bare LitPlate::bare(double at_beta) const {
  const Complex crossing =
      std::exp(imaginary_unit * normal_wavenumber(host.wavenumber_of(wave), at_beta) * thickness);
  if (!surround) return {0, crossing};
  const Scattering face = fluid_face(face_reflection(*surround, host, at_beta));
  const Scattering<Complex> contents{{0, crossing}, {0, crossing}};
  const auto [reflected, passed] = star(star(face, contents), face.flipped()).front;
  return {reflected, passed};
}

double LitPlate::converted_flux_ratio() const {
  if (!host.is_solid()) return 0;
  const auto flux = [&](Wave type) {
    return floquet_flux(host, type, beta) / std::norm(host.wavenumber_of(type));
  };
  return flux(other_wave()) / flux(wave);
}

// The variable is the outside's α, in which the response has no branch point at grazing.
std::vector<LitPlate::Share> LitPlate::shares(double period) const {
  if (!is_interpolated) return {{beta, 1}};
  const double wanted = beta * period / pi, k = outside().wavenumber.real() * period / pi;
  const Long last = Long(std::ceil(k / 2)) - 1;  // of the travelling waves, as m/2
  if (std::abs(wanted - std::round(wanted)) < same_half_turns)
    return {{std::round(wanted) * pi / period, 1}};
  const Long count = std::min<Long>(interpolated_waves, last + 1);
  const Long first =
      std::clamp(Long(std::abs(wanted) / 2) + 1 - count / 2, Long{0}, last + 1 - count);
  const auto alpha = [&](double m) { return std::sqrt((k - m) * (k + m)); };
  std::vector<Share> found;
  for (Long i = first; i < first + count; ++i) {
    double weight = 1;
    for (Long j = first; j < first + count; ++j) {
      if (j != i) weight *= (alpha(wanted) - alpha(2.0 * j)) / (alpha(2.0 * i) - alpha(2.0 * j));
    }
    found.push_back({std::copysign(2.0 * double(i), beta) * pi / period, weight});
  }
  return found;
}

}  // namespace meanwave
