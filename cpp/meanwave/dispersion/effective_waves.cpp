#include "meanwave/dispersion/effective_waves.hpp"

namespace meanwave {

Roots leading_roots(const Material& material, std::optional<int> order, int least_order) {
  const auto search = [&](Wave wave, std::optional<int> at) {
    return find_roots(material,
                      {.order = at, .least_order = least_order, .parity = parity_of(wave)});
  };
  std::vector<Roots> found;
  for (const Wave wave : material.host.waves()) found.push_back(search(wave, order));
  Roots leading{{}, std::ranges::max(found, {}, &Roots::order).order};
  for (const Wave wave : material.host.waves()) {
    if (found[wave].order < leading.order) found[wave] = search(wave, leading.order);
    leading.roots.push_back(found[wave].roots.at(0));
  }
  return leading;
}

EffectiveWave::EffectiveWave(const Material& material, const Root& root, int order)
    : root(root), k(reference_wavenumber(material.host, root.parity)) {
  if (root.shift != 0.0) amplitudes = root_amplitudes(material, order, root);
}

BulkWaves::BulkWaves(const Material& given, Model model, const Roots& start, bool is_order_given)
    : BulkModel(given, model, start, is_order_given) {
  for (const Root& root : roots.roots) waves.emplace_back(material, root, roots.order);
}

}  // namespace meanwave
