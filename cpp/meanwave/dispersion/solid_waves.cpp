#include "meanwave/dispersion/solid_waves.hpp"

#include "meanwave/dispersion/solid_determinant.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

SolidWaves::SolidWaves(const Material& material, std::optional<int> given, int least_order)
    : host(material.host) {
  const auto search = [&](int wave, std::optional<int> fixed) {
    return find_roots(material,
                      {.order = fixed, .least_order = least_order, .parity = Parity(wave)});
  };
  Roots found[] = {search(pressure_wave, given), search(shear_wave, given)};
  order = std::max(found[0].order, found[1].order);
  for (const int wave : {pressure_wave, shear_wave}) {
    if (found[wave].order < order) found[wave] = search(wave, order);
    const Root& root = found[wave].roots.at(0);
    const Complex k = host.wavenumber_of(wave);
    waves[wave] = {root.wavenumber, k * std::sqrt(1.0 + root.shift / (k * k)), root.shift, {}};
    if (root.shift == 0.0) continue;
    SolidDeterminant determinant(material, order, Parity(wave));
    determinant.resolve(std::abs(root.wavenumber));
    waves[wave].amplitudes = determinant.null_vector(root.shift);
  }
}

Complex SolidWaves::shift(int host_wave, int effective) const {
  const Complex own = host.wavenumber_of(effective), other = host.wavenumber_of(host_wave);
  return waves[effective].shift + (own - other) * (own + other);
}

}  // namespace meanwave
