#include "meanwave/crystal/bands.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/periodic/periodic_ladder.hpp"

namespace meanwave {
namespace {

/// A search takes some ten counts per band, so it affords fewer unknowns than one count.
constexpr double affordable_band_unknowns = 1000, affordable_count_unknowns = 3500;
/// The order is chosen at the highest band, which a first search brackets to this relative width.
constexpr double rough_share = 0.2;
/// The tolerance of the lattice sums in that search.
constexpr double rough_error = 1e-2;
/// Every resonance up to the highest count is followed, which is costly if only T is known.
constexpr double usual_stride = 1.6, costly_stride = 1.12;
/// A wavevector is at Γ within this share of the zone's size.
constexpr double zone_rounding = 1e-12;

PeriodicOrderLadder orders_at(const BandCounter& counter, double omega,
                              const ClusterOptions& options, double unknowns) {
  const int resonant = counter.resonant_order(omega).value_or(0);
  return {counter.crystal().at(omega),
          options,
          {.unknowns = unknowns, .least = resonant + (resonant > 0)}};
}

}  // namespace

Point in_first_zone(const BandCounter& counter, Point wavevector) {
  const CellLattice zone = counter.crystal().configuration.lattice->reciprocal();
  const Point wrapped = zone.wrapped(wavevector);
  const double size = std::max(zone.first().length(), wavevector.length());
  return wrapped.length() < zone_rounding * size ? Point{} : wrapped;
}

BandSearch search_for(const BandCounter& counter, Point wavevector, int band,
                      std::function<BandCount(double)> count) {
  return {std::move(count), wavevector == Point{} ? counter.lowest() : 0, counter.guess(band),
          counter.crystal().noise > 0 ? costly_stride : usual_stride};
}

Bands find_bands(const BandCounter& counter, Point wavevector, int first, int count,
                 const ClusterOptions& options) {
  const Point q = in_first_zone(counter, wavevector);
  const int last = first + count - 1, threads = options.threads;
  const double tolerance = std::max(options.tolerance, finest_search);
  double highest = 0;  // roughly, once it is known
  int best_order = -1;
  const auto solve = [&](int order, const RealVector* known, double expected_change) {
    BandSearch search = search_for(counter, q, last, [&](double omega) {
      return counter.count(omega, q, order, tolerance, threads);
    });
    if (!known) search.try_around(highest, 0);
    for (int i = 0; known && i < count; ++i) {
      if (i == 0 || (*known)[i] > (1 + 0.01 * expected_change) * (*known)[i - 1])
        search.try_around((*known)[i], 0.49 * expected_change);
    }
    // A lower order only measures the error, which takes fewer digits.
    const double aim =
        order < best_order ? std::clamp(expected_change, tolerance, 1e-2) : tolerance;
    best_order = std::max(best_order, order);
    RealVector omega;
    for (int band = first; band <= last; ++band) omega.push_back(search.find(band, aim));
    std::ranges::sort(omega);
    return omega;
  };
  const auto with_resonances = [&](RealVector omega, Truncation truncation) {
    const int resonant = counter.resonant_order(omega.back()).value_or(largest_order);
    return Bands{std::move(omega), truncation, resonant};
  };
  if (options.order) return with_resonances(solve(*options.order, nullptr, 0), {*options.order});

  BandSearch rough = search_for(counter, q, last, [&](double omega) {
    const Crystal& crystal = counter.crystal();
    const double ka = crystal.host(omega).largest_wavenumber() * counter.largest_radius();
    const int order =
        std::min(std::max(counter.resonant_order(omega).value_or(0), int(ka)) + 1, largest_order);
    return counter.count(omega, q, order, rough_error, threads);
  });
  highest = rough.estimate_roughly(last, rough_share);
  const auto change = [](const RealVector& before, const RealVector& now) {
    double largest = 0;
    for (int i = 0; i < length(now); ++i) {
      if (now[i] > 0) largest = std::max(largest, std::abs(before[i] / now[i] - 1));
    }
    return largest;
  };
  auto [omega, truncation] =
      orders_at(counter, highest, options, affordable_band_unknowns).converged(solve, change);
  return with_resonances(std::move(omega), truncation);
}

CountedBands count_bands(const BandCounter& counter, double omega, Point wavevector,
                         const ClusterOptions& options) {
  const std::optional<int> resonant = counter.resonant_order(omega);
  if (!resonant) {
    refuse_count(
        message_of("resonances pile up without end below omega = ", omega,
                   ", as they do at a plasmon or at a pole of a material, so there is no count"));
  }
  Truncation truncation{options.order.value_or(0)};
  if (!options.order) {
    const PeriodicOrderLadder orders =
        orders_at(counter, omega, options, affordable_count_unknowns);
    truncation.order = orders.order_for(options.tolerance);
    truncation.error = orders.likely_error(truncation.order);
  }
  const Point q = in_first_zone(counter, wavevector);
  if (q == Point{}) omega = std::max(omega, counter.lowest());
  return {counter.count(omega, q, truncation.order, options.tolerance, options.threads).below,
          truncation, *resonant};
}

}  // namespace meanwave
