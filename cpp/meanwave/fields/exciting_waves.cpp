#include "meanwave/fields/exciting_waves.hpp"

#include <numeric>

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/displacement_sum.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// Trees pay from about so many particles.
constexpr int particles_for_trees = 600;
/// A block of couplings has so many particles in its rows, and about so many unknowns as columns.
constexpr int excited_particles = 16, exciting_unknowns = 256;

class Excitation {
 public:
  Excitation(const Scene& unit, const Configuration& configuration,
             std::span<const ComplexMatrix> outgoing, const std::vector<bool>& are_lower_known)
      : unit_(unit),
        configuration_(configuration),
        outgoing_(outgoing),
        are_lower_known_(are_lower_known),
        types_(unit.host.wave_types()) {
    for (const ComplexMatrix& own : outgoing)
      sums_.push_back(ComplexMatrix::Zero(own.rows() + 2 * types_, own.cols()));
  }

  void add_directly(int threads) {
    std::vector<int> all(sums_.size());
    std::iota(all.begin(), all.end(), 0);
    const std::vector<Senders> senders = senders_of(all);
    parallel_batches(length(all), excited_particles, threads, [&](int first, int count) {
      add_from(senders, std::span(all).subspan(first, count));
    });
  }

  // Every pass has the same boxes, so the last one adds the close particles of all the fields.
  void add_by_trees(double tolerance, int threads) {
    const int fields = int(outgoing_[0].cols());
    for (int field = 0; field < fields; ++field) {
      std::array<std::vector<Harmonics>, 2> waves;
      for (int j = 0; j < length(sums_); ++j) {
        Potentials own = to_outgoing(response(j), outgoing_[j].col(field));
        for (const Wave wave : unit_.host.waves()) waves[wave].push_back(std::move(own[wave]));
      }
      for (const Wave wave : unit_.host.waves()) {
        const auto add = [&](const ExcitedGroup& group) {
          for (int i = 0; i < length(group.particles); ++i) {
            const int j = group.particles[i];
            Potentials regular(types_, Harmonics(group.regular[i].top()));
            regular[wave] = group.regular[i];
            sums_[j].col(field) += to_channels(response(j), regular).transpose();
          }
          if (field + 1 == fields && wave == unit_.host.slowest_wave())
            add_from(senders_of(group.nearby), group.particles);
        };
        sum_far_waves(unit_.host, wave, configuration_, unit_.radii, waves[wave], tolerance,
                      threads, add);
      }
    }
  }

  std::vector<ComplexMatrix> take() { return std::move(sums_); }

 private:
  struct Senders {
    SiteList sites;
    ComplexMatrix amplitudes;
  };

  const Response& response(int j) const { return unit_.responses[configuration_.kinds[j]]; }

  std::vector<Senders> senders_of(std::span<const int> particles) const {
    std::vector<Senders> groups;
    for (int i = 0; i < length(particles);) {
      std::vector<Unknown> unknowns;
      for (; i < length(particles) && length(unknowns) < exciting_unknowns; ++i) {
        for (int c = 0; c < outgoing_[particles[i]].rows(); ++c)
          unknowns.push_back({particles[i], c});
      }
      ComplexMatrix amplitudes(length(unknowns), outgoing_[0].cols());
      for (int row = 0; const auto [j, c] : unknowns) amplitudes.row(row++) = outgoing_[j].row(c);
      groups.push_back({{*unit_.kernel, configuration_, unknowns, {}}, std::move(amplitudes)});
    }
    return groups;
  }

  void add_from(const std::vector<Senders>& senders, std::span<const int> particles) {
    std::vector<Unknown> unknowns;
    for (const int j : particles) {
      for (int c = are_lower_known_[j] ? int(outgoing_[j].rows()) : 0; c < sums_[j].rows(); ++c)
        unknowns.push_back({j, c});
    }
    const SiteList rows(*unit_.kernel, configuration_, unknowns, {});
    ComplexMatrix sums = ComplexMatrix::Zero(rows.size(), outgoing_[0].cols()), couplings;
    for (const auto& [sites, amplitudes] : senders) {
      check_interrupt();
      couplings.resize(rows.size(), sites.size());
      unit_.kernel->write(rows, sites, BlockParts::of(couplings), {});
      for (int field = 0; field < sums.cols(); ++field)
        add_weighted_columns(sums.col(field), couplings, amplitudes.col(field));
    }
    for (int row = 0; const auto [j, c] : unknowns) sums_[j].row(c) -= sums.row(row++);
  }

  const Scene& unit_;
  const Configuration& configuration_;
  std::span<const ComplexMatrix> outgoing_;
  const std::vector<bool>& are_lower_known_;
  int types_;
  std::vector<ComplexMatrix> sums_;
};

}  // namespace

std::vector<ComplexMatrix> exciting_waves(const Scene& unit, const Configuration& configuration,
                                          std::span<const ComplexMatrix> outgoing,
                                          const std::vector<bool>& are_lower_known,
                                          double tolerance, int threads) {
  Excitation excitation(unit, configuration, outgoing, are_lower_known);
  const std::optional<double> of_trees = configuration.size() < particles_for_trees
                                             ? std::nullopt
                                             : scalar_sum_tolerance(unit, tolerance);
  of_trees ? excitation.add_by_trees(*of_trees, threads) : excitation.add_directly(threads);
  return excitation.take();
}

}  // namespace meanwave
