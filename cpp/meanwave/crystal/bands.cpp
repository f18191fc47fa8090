#include "meanwave/crystal/bands.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/random.hpp"
#include "meanwave/crystal/band_search.hpp"
#include "meanwave/crystal/cell_matrix.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/periodic/periodic_orders.hpp"

namespace meanwave {
namespace {

/// A search takes some ten counts per band, so it affords fewer unknowns than one count.
constexpr double affordable_band_unknowns = 1000, affordable_count_unknowns = 3500;
/// The order is chosen at the highest band, which a first search finds at the lowest useful
/// order, with sums to the first number and brackets to the second.
constexpr double rough_error = 1e-2, rough_share = 0.2;
/// Every resonance up to the highest count is followed, which is costly if only T is known.
constexpr double usual_stride = 1.6, costly_stride = 1.12;
/// A wavevector is at Γ within this share of the zone's size.
constexpr double zone_rounding = 1e-12;
/// No search goes to a finer tolerance. Bands within the second are degenerate.
constexpr double finest_search = 1e-14, degenerate_share = 1e-9;
/// A mode must leave no more than this of the equations, whose entries are about 1.
constexpr double largest_residual = 1e-3;
/// A mode is scaled at so many random points, and so many more per particle.
constexpr int scaling_points = 200, scaling_points_per_particle = 10;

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

PeriodicOrders orders_at(const BandCounter& counter, double omega, const ClusterOptions& options,
                         double unknowns) {
  const int resonant = counter.resonant_order(omega).value_or(0);
  return {counter.crystal().at(omega),
          options,
          {.unknowns = unknowns, .least = resonant + (resonant > 0)}};
}

/// Makes the columns orthonormal, by Gram and Schmidt.
ComplexMatrix orthonormalised(ComplexMatrix vectors) {
  for (int j = 0; j < vectors.cols(); ++j) {
    for (int pass = 0; pass < 2; ++pass) {
      for (int i = 0; i < j; ++i)
        vectors.col(j) -= vectors.col(i).dot(vectors.col(j)) * vectors.col(i);
    }
    vectors.col(j).stableNormalize();
  }
  return vectors;
}

/// By inverse iteration. They are the projections of fixed vectors, so rounding does not turn them.
ComplexMatrix null_vectors(const ComplexMatrix& matrix, int count, int threads) {
  Random random(1);
  ComplexMatrix fixed(matrix.rows(), count), shifted = matrix;
  for (Complex& entry : fixed.reshaped()) entry = {random.symmetric(), random.symmetric()};
  shifted.diagonal().array() += Complex{0, 1e-13};
  const GeneralFactors factors(std::move(shifted), threads);
  const ComplexMatrix basis = orthonormalised(factors.solve(orthonormalised(factors.solve(fixed))));
  return orthonormalised(product(basis, product(basis.adjoint(), fixed)));
}

}  // namespace

Bands find_bands(const BandCounter& counter, Point wavevector, int first, int count,
                 const ClusterOptions& options) {
  const Point q = in_first_zone(counter, wavevector);
  const int last = first + count - 1, threads = options.threads;
  const double tolerance = std::max(options.tolerance, finest_search);
  double highest = 0;  // roughly, once it is known
  int best_order = -1;
  const auto solve = [&](int order, const RealVector* known, double gap) {
    BandSearch search = search_for(counter, q, last, [&](double omega) {
      return counter.count(omega, q, order, tolerance, threads);
    });
    if (!known) search.try_around(highest, 0);
    for (int i = 0; known && i < count; ++i) {
      if (i == 0 || (*known)[i] > (1 + 0.01 * gap) * (*known)[i - 1])
        search.try_around((*known)[i], 0.49 * gap);
    }
    // A lower order only measures the error, which takes fewer digits.
    const double aim = order < best_order ? std::clamp(gap, tolerance, 1e-2) : tolerance;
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
    fail("resonances pile up without end below omega = ", omega,
         ", as they do at a plasmon or at a ",
         "pole of a material, so there is no count; use bloch_wavenumbers");
  }
  Truncation truncation{options.order.value_or(0)};
  if (!options.order) {
    const PeriodicOrders orders = orders_at(counter, omega, options, affordable_count_unknowns);
    truncation.order = orders.order_for(options.tolerance);
    truncation.error = orders.likely_error(truncation.order);
  }
  const Point q = in_first_zone(counter, wavevector);
  if (q == Point{}) omega = std::max(omega, counter.lowest());
  return {counter.count(omega, q, truncation.order, options.tolerance, options.threads).below,
          truncation, *resonant};
}

ComplexVector mode_field(const BandCounter& counter, Point wavevector, int band, double omega,
                         int order, std::span<const Point> points, int threads) {
  const Point q = in_first_zone(counter, wavevector);
  const auto count = [&](double at) { return counter.count(at, q, order, finest_search, threads); };
  BandSearch search = search_for(counter, q, band, count);
  search.try_around(omega, 1e-8);
  omega = search.find(band, finest_search);
  if (omega == 0)
    fail("band ", band,
         " is at omega = 0 there, where its field is uniform; take a wavevector beside it");
  const double apart = std::max(degenerate_share, counter.crystal().noise);
  const int below = std::min(count(omega * (1 - apart)).below, band);
  const int degenerate = std::max(count(omega * (1 + apart)).below, band + 1) - below;

  const Cluster cell = counter.crystal().at(omega);
  const CellMatrix matrix(cell, {q.x, q.y}, order, finest_search);
  const ComplexMatrix whole = matrix.whole(threads);
  const Eigen::VectorXcd mode = null_vectors(whole, degenerate, threads).col(band - below);
  if (!(product(whole, mode).norm() < largest_residual)) {
    fail<ConvergenceError>("band ", band,
                           " is a particle's own resonance, which leaks too little for ",
                           "its field to be found in double precision");
  }

  const CellLattice& lattice = *cell.configuration.lattice;
  std::vector<Point> all(scaling_points + scaling_points_per_particle * cell.configuration.size());
  Random random(2);
  for (Point& point : all) point = lattice.at({random.symmetric() / 2, random.symmetric() / 2});
  const int samples = length(all), components = cell.host.wave_types();
  all.insert(all.end(), points.begin(), points.end());
  ComplexVector values = matrix.field(mode, all, threads);
  const auto sampled = Eigen::VectorXcd::Map(values.data(), components * samples);
  const Complex largest = *std::ranges::max_element(std::span(values).first(components * samples),
                                                    {}, [](Complex z) { return std::norm(z); });
  const Complex factor = std::sqrt(samples) / sampled.norm() * std::abs(largest) / largest;
  values.erase(values.begin(), values.begin() + components * samples);
  for (Complex& value : values) value *= factor;
  return values;
}

}  // namespace meanwave
