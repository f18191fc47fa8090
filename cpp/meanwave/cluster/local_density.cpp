#include "meanwave/cluster/local_density.hpp"

#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/fields/many_fields.hpp"
#include "meanwave/fields/source_border.hpp"
#include "meanwave/fields/whereabouts.hpp"
#include "meanwave/particles/absorption.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// So many modes each way are solved together, and read at so many points.
constexpr int modes_per_batch = 128, points_per_batch = 16384;
constexpr int sources_per_solve = 128;
/// A sum over more modes than this would take hours.
constexpr double most_density_modes = 2e4;

/// Σₘ |uₘ|² in the empty host.
double empty_sum(const Medium& host) {
  return host.is_solid() ? std::norm(host.wavenumber) + std::norm(host.shear_wavenumber) : 1;
}

class ModeSum {
 public:
  explicit ModeSum(const SolvedCluster& solved)
      : solved_(solved), host_(solved.cluster().host), centred_(solved.cluster().configuration) {
    centre_ = centred_.bounds().centre();
    for (Point& position : centred_.positions) position = position - centre_;
    const double size = host_.largest_wavenumber() * centred_.extent(solved.finest_scene().radii);
    modes_ = significant_orders(size + 2 * std::cbrt(size));
  }

  int modes() const { return modes_; }

  /// The modes that no particle feels keep what they have in the empty host.
  RealVector at(std::vector<Point> points, int threads, double& shortfall) const {
    RealVector sums(points.size(), empty_sum(host_));
    for (Point& point : points) point = point - centre_;
    for (int low = 0; low <= modes_ && !points.empty(); low += modes_per_batch) {
      const std::vector<Mode> modes =
          modes_between(low, std::min(low + modes_per_batch - 1, modes_));
      std::vector<Incident> sources(modes.size());
      for (int i = 0; i < length(modes); ++i)
        sources[i].waves[modes[i].wave].modes.push_back({modes[i].order, 1});
      const std::vector<ComplexMatrix> solutions = solved_.solutions(border_of(modes), threads);
      const ManyFields fields{solved_.finest_scene(), centred_, sources, solutions};
      for (int first = 0; first < length(points); first += points_per_batch) {
        const auto some =
            std::span(points).subspan(first, std::min(points_per_batch, length(points) - first));
        Eigen::RowVectorXd shortfalls = Eigen::RowVectorXd::Zero(length(modes));
        const ComplexMatrix scattered =
            fields.scattered(some, solved_.options().tolerance, threads, &shortfalls);
        shortfall = std::max(shortfall, shortfalls.maxCoeff());
        parallel_for(length(some), threads, [&](int p) {
          sums[first + p] += change_at(
              some[p], modes, scattered.middleRows(host_.wave_types() * p, host_.wave_types()));
        });
      }
    }
    for (double& sum : sums) sum = std::max(sum / empty_sum(host_), 0.0);
    return sums;
  }

 private:
  struct Mode {
    Wave wave;
    int order;
  };

  /// By rising |order|.
  std::vector<Mode> modes_between(int low, int high) const {
    std::vector<Mode> modes;
    for (int m = low; m <= high; ++m) {
      for (const Wave wave : host_.waves()) {
        if (m > 0) modes.push_back({wave, -m});
        modes.push_back({wave, m});
      }
    }
    return modes;
  }

  Border border_of(const std::vector<Mode>& modes) const {
    return {length(modes), [&](int j, Eigen::Ref<ComplexMatrix> entries) {
              const int top = modes.back().order;
              ComplexMatrix real_modes(border_rows(top), entries.cols());
              for (const Wave wave : host_.waves()) {
                write_modes(solved_.finest_scene().responses[centred_.kinds[j]], wave,
                            centred_.positions[j], real_modes);
                const ComplexMatrix columns = to_exponential_modes(real_modes.transpose());
                for (int i = 0; i < length(modes); ++i) {
                  if (modes[i].wave == wave)
                    entries.row(i) = columns.col(top + modes[i].order).transpose();
                }
              }
            }};
  }

  /// Σ |incident + scattered|² − |incident|² over these modes.
  double change_at(Point point, const std::vector<Mode>& modes,
                   const Eigen::Ref<const ComplexMatrix>& scattered) const {
    const int reach = central_order(host_), types = host_.wave_types();
    double change = 0;
    for (const Wave wave : host_.waves()) {
      const Harmonics regular =
          regular_waves(host_.wavenumber_of(wave), point, modes.back().order + reach);
      Potentials local(types, Harmonics(reach));
      for (int i = 0; i < length(modes); ++i) {
        if (modes[i].wave != wave) continue;
        for (int n = -reach; n <= reach; ++n) local[wave][n] = regular[modes[i].order - n];
        const FieldValue incident = central_value(host_, local);
        for (int c = 0; c < types; ++c)
          change += std::norm(incident[c] + scattered(c, i)) - std::norm(incident[c]);
      }
    }
    return change;
  }

  const SolvedCluster& solved_;
  const Medium& host_;
  Configuration centred_;
  Point centre_;
  int modes_;
};

/// Solves with a source at each point. In the empty host, Im G(r, r) is (1 − 2 arg k/π)/4. A solid
/// host is lossless here, so that its arg k is 0.
RealVector by_sources(const SolvedCluster& solved, std::span<const Point> points, int threads,
                      double& error) {
  const Medium& host = solved.cluster().host;
  const int types = host.wave_types();
  const double own = empty_sum(host) * (1 - 2 * std::arg(host.wavenumber) / pi);
  RealVector values(points.size(), 1);
  for (int first = 0; first < length(points); first += sources_per_solve) {
    const auto some = points.subspan(first, std::min(sources_per_solve, length(points) - first));
    std::vector<Incident> sources;
    for (const Point& point : some) {
      for (int c = 0; c < types; ++c)
        sources.push_back(reading_source(host, {&point, 1}, FieldValue{1.0 - c, c}));
    }
    // Such a source is 4/i times the unit one.
    const auto [fields, truncation] = solved.fields(sources, some, threads);
    for (int i = 0; i < length(sources); ++i)
      values[first + i / types] += fields(i, i).real() / own;
    error = std::max(error, truncation.error);
  }
  return values;
}

}  // namespace

LocalDensity local_density(const SolvedCluster& solved, std::span<const Point> points, double noise,
                           int threads) {
  const auto& [host, particles, configuration] = solved.cluster();
  if (host.is_solid() ? absorbs(host) : host.density.imag() != 0 || !(host.wavenumber.real() > 0))
    fail(
        "a point source gives off endless power in this lossy host, or none in an opaque one, so "
        "it has no density of states; leave the host's loss out");
  const bool is_lossy = absorbs(host) || std::ranges::any_of(particles, [&](const Particle& each) {
                          return absorbs(each, noise);
                        });
  const ModeSum mode_sum(solved);
  const bool has_few_modes =
      mode_sum.modes() <
      configuration.size() * (2 * solved.truncation().order + 1) + modes_per_batch;

  LocalDensity density{RealVector(points.size()), solved.truncation_for({}, points)};
  struct Part {
    std::vector<Point> points;
    std::vector<int> places;
  } of_modes, of_sources;
  const std::vector<Nearness> nearness =
      nearness_of(points, configuration, solved.finest_scene().radii);
  for (int p = 0; p < length(points); ++p) {
    const Whereabouts where = whereabouts_of(nearness[p], solved.finest_scene(), configuration);
    const bool is_in_host = where == Whereabouts::host;
    if (where == Whereabouts::core) continue;
    if (!is_in_host && is_lossy) {
      ++density.unknown_points;
      continue;
    }
    if (!is_in_host && mode_sum.modes() > most_density_modes) {
      fail("the density of states in a particle needs all ", mode_sum.modes(),
           " modes of so wide a cluster; keep the points in the host");
    }
    Part& part = is_lossy || (is_in_host && !has_few_modes) ? of_sources : of_modes;
    part.points.push_back(points[p]), part.places.push_back(p);
  }
  const auto keep = [&](const Part& part, const RealVector& values) {
    for (int i = 0; i < length(values); ++i) density.values[part.places[i]] = values[i];
  };
  double& error = density.truncation.error;
  keep(of_modes, mode_sum.at(of_modes.points, threads, error));
  keep(of_sources, by_sources(solved, of_sources.points, threads, error));
  return density;
}

}  // namespace meanwave
