#include "meanwave/planning/resonances.hpp"

namespace meanwave {
namespace {

/// A resonance's share of the mean is at most its chance, and this much of the tolerance is safe.
constexpr double harmless_resonance = 0.02;
constexpr double resonance_sightings = 10;
/// Further off than this many contact distances, or half a wavelength, a resonance is broad.
constexpr double farthest_resonance = 30;

}  // namespace

std::vector<Resonances::Event> Resonances::find(const Ensemble& ensemble, int order) {
  const Filling& filling = ensemble.filling();
  const Complex k = ensemble.host.wavenumber;
  std::vector<Multipoles> responses;
  for (const Particle& particle : ensemble.particles)
    responses.emplace_back(particle, ensemble.host, order);
  std::vector<Event> events;
  for (int s = 0; s < filling.species(); ++s) {
    for (int t = 0; t <= s; ++t) {
      const double contact = filling.separation * (filling.radii[s] + filling.radii[t]);
      const double reach =
          std::min({2 * filling.radius, farthest_resonance * contact, contact + pi / std::abs(k)});
      const double pairs = filling.mean_count(s) * filling.mean_count(t) / (s == t ? 2 : 1);
      if (pairs == 0 || reach <= contact) continue;
      for (const PairResonance found :
           pair_resonances(responses[s], responses[t], ensemble.host, contact, reach)) {
        // A Lorentzian has the area of a band π half-widths wide.
        const double band = 2 * pi * found.distance * pi * found.width;
        events.push_back({found, pairs * band / (pi * square(filling.radius))});
      }
    }
  }
  return events;
}

Resonances::Resonances(const Ensemble& ensemble, int top, double tolerance)
    : harmless_chance_(harmless_resonance * tolerance), by_order_(top + 1) {
  by_order_[top] = find(ensemble, top);
  for (int order = 0; order < top && !by_order_[top].empty(); ++order) {
    by_order_[order] = find(ensemble, order);
  }
}

double Resonances::samples_needed(int lower, int upper) const {
  double samples = 0;
  const auto meet = [&](const std::vector<Event>& own, const std::vector<Event>& others) {
    for (const Event& event : own) {
      const auto is_same = [&](const Event& other) {
        return std::abs(other.resonance.distance - event.resonance.distance) <
               2 * event.resonance.width;
      };
      if (event.chance > harmless_chance_ && std::ranges::none_of(others, is_same)) {
        samples = std::max(samples, resonance_sightings / event.chance);
      }
    }
  };
  const std::vector<Event> none, &below = lower < 0 ? none : by_order_[lower];
  meet(by_order_[upper], below);
  meet(below, by_order_[upper]);
  return samples;
}

}  // namespace meanwave
