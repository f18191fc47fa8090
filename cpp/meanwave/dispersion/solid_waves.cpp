#include "meanwave/dispersion/solid_waves.hpp"

#include "meanwave/dispersion/bulk_model.hpp"
#include "meanwave/dispersion/solid_determinant.hpp"

namespace meanwave {

SolidWaves::SolidWaves(const Material& material, Model model, std::optional<int> given,
                       int least_order)
    : host(material.host) {
  const auto search = [&](int wave, std::optional<int> fixed) {
    return find_roots(material,
                      {.order = fixed, .least_order = least_order, .parity = Parity(wave)});
  };
  Roots found[] = {search(pressure_wave, given), search(shear_wave, given)};
  order = std::max(found[0].order, found[1].order);
  Roots paper{{}, order};
  for (const int wave : {pressure_wave, shear_wave})
    paper.roots.push_back(
        (found[wave].order < order ? search(wave, order) : found[wave]).roots.at(0));
  const BulkModel bulk(material, model, paper, given.has_value());
  for (const int wave : {pressure_wave, shear_wave}) {
    const Root& root = bulk.roots.roots[wave];
    set_root(wave, root);
    waves[wave].error = bulk.errors[wave], waves[wave].correction = bulk.corrections[wave];
    if (root.shift == 0.0) continue;
    SolidDeterminant determinant(bulk.material, order, Parity(wave));
    determinant.resolve(std::abs(root.wavenumber));
    waves[wave].amplitudes = determinant.null_vector(root.shift);
  }
}

void SolidWaves::set_root(int wave, const Root& root) {
  const Complex k = host.wavenumber_of(wave);
  waves[wave].wavenumber = root.wavenumber, waves[wave].shift = root.shift;
  waves[wave].principal = k * std::sqrt(1.0 + root.shift / (k * k));
}

void SolidWaves::move(int wave, Complex by) {
  set_root(wave, moved_root({waves[wave].wavenumber, waves[wave].shift, Parity(wave),
                             meanwave::Wave(wave)},
                            by));
}

Complex SolidWaves::shift(int host_wave, int effective) const {
  const Complex own = host.wavenumber_of(effective), other = host.wavenumber_of(host_wave);
  return waves[effective].shift + (own - other) * (own + other);
}

}  // namespace meanwave
