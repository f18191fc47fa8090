#include "meanwave/dispersion/bulk_loops.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Loops are followed for this many radians of the host's longest wave, but no more than the second
/// number of its shortest, and for at least the third number of contact distances.
constexpr double followed_phase = 16, most_followed_phase = 100, least_contacts = 6;
/// A round trip decays as exp(−2 Im k* ρ), and is followed until the taper begins at this Im k* ρ.
constexpr double followed_nepers = 4;
/// A panel of 16 nodes integrates this many radians to about 1e-6.
constexpr double panel_phase = 32;
/// The orders above this take part in the loops, but the mean field hardly has them.
constexpr int order_above_least = 4;

/// The edges of the panels in distance, which end where the taper does.
RealVector plain_edges(const Medium& host, const LoopMedium& medium, double contact) {
  const double shortest = std::max(host.largest_wavenumber(), std::abs(medium.wavenumber()));
  const double span = std::min(
      {std::max(
           std::min(followed_phase / std::abs(host.wavenumber), most_followed_phase / shortest),
           least_contacts * contact),
       2 * followed_nepers / std::max(medium.decay(), std::abs(medium.wavenumber().imag()))});
  // X J turns as 4k*. Both terms go as the root of the gap at contact.
  const double width = panel_phase / (4 * shortest), sliver = std::min(0.2 * contact, span / 4);
  RealVector edges = graded_edges(contact + sliver, contact + span, width, 3);
  edges.insert(edges.begin(), contact);
  return edges;
}

}  // namespace

BulkLoops::Terms::Terms(int species, int types, int order) : types_(types), order_(order) {
  parts.low = parts.high =
      ComplexMatrix::Zero(species * types * (order + 1), species * types * (order + 1));
}

Complex BulkLoops::Terms::operator()(int s, int n, int i, int t, int m, int j, double sign) const {
  if (std::max(n, m) > order_) return 0;
  const int row = (s * (order_ + 1) + n) * types_ + i, column = (t * (order_ + 1) + m) * types_ + j;
  return parts.low(row, column) + sign * parts.high(row, column);
}

// The even form has a factor √½ for each order 0.
Complex BulkLoops::Terms::between_waves(int s, int n, int t, int m) const {
  if (std::max(std::abs(n), std::abs(m)) > order_) return 0;
  const ComplexMatrix& part = n * m < 0 ? parts.high : parts.low;
  return std::sqrt((n == 0 ? 2 : 1) * (m == 0 ? 2 : 1)) *
         part(s * (order_ + 1) + std::abs(n), t * (order_ + 1) + std::abs(m));
}

BulkLoops::BulkLoops(const Material& material, const LoopMedium& medium, int least, int highest)
    : species_(material.species()),
      types_(material.host.wave_types()),
      order_(std::min(least + order_above_least, highest)),
      local_(species_, types_, order_),
      screened_off_(local_) {
  constexpr double usual_nodes = 150;
  require_memory(16 * usual_nodes * square(species_ * types_ * (least + 2.0)), "the pair model");
  const Microstructure& structure = *material.structure;
  std::vector<Multipoles> particles;
  for (const Particle& particle : material.particles)
    particles.emplace_back(particle, material.host, highest);
  for (int s = 0; s < species_; ++s) {
    for (int t = 0; t <= s; ++t) {
      if (structure.density(s) == 0 || structure.density(t) == 0) continue;
      const PairCorrelation& correlation = structure.pair(s, t);
      const double contact = correlation.contact();
      const ParticlePair pair(particles[s], particles[t], material.host, contact);
      const auto loops_at = [&](double distance) {
        return pair.at(distance, std::clamp(pair.needed_order(distance), least, order_),
                       medium.dressing(correlation, distance));
      };
      const RealVector plain = plain_edges(material.host, medium, contact);
      RealVector edges = plain;
      resonant_ |=
          split_near_poles([&](double r) { return loops_at(r).determinant; }, plain, edges);
      std::ranges::sort(edges);
      const PanelGrid panels(std::move(edges));
      reach_ = std::max(reach_, panels.end());
      const RealVector excess = correlation.excess_weights(panels);
      for (int i = 0; i < panels.size(); ++i) {
        check_interrupt();
        const double r = panels.nodes()[i];
        const double unscreened = -2 * pi * (r * panels.weights()[i] + excess[i]) *
                                  medium.weight(r) *
                                  taper((r - contact) / (panels.end() - contact));
        const double weight = unscreened * medium.screening(correlation, r);
        const ParticlePair::Loops loops = loops_at(r);
        const auto add = [&](int own, int other, const TurningParts& returned) {
          add_local(local_, own, weight * structure.density(other), returned);
          const double a = structure.radius(own), b = structure.radius(other);
          if (a > b) {
            add_local(screened_off_, own,
                      square((a - b) / (a + b)) * (unscreened - weight) * structure.density(other),
                      returned);
          }
        };
        add(s, t, loops.local);
        if (t != s) add(t, s, loops.local_of_second);
        const double balanced = weight * medium.exchange_screening(correlation) *
                                std::sqrt(structure.density(s) * structure.density(t));
        nodes_.push_back(
            {s, t, r, {balanced * loops.exchange.low, balanced * loops.exchange.high}});
      }
    }
  }
}

void BulkLoops::add_local(Terms& sum, int s, double weight, const TurningParts& loops) const {
  const int first = s * types_ * (order_ + 1);
  for (int at = 0; at < loops.low.rows(); at += types_) {
    sum.parts.low.block(first + at, first + at, types_, types_) +=
        weight * loops.low.block(at, at, types_, types_);
  }
  sum.parts.high.block(first, first, types_, types_) +=
      weight * loops.high.topLeftCorner(types_, types_);
}

BulkLoops BulkLoops::less_screened() const {
  BulkLoops loops = *this;
  loops.local_.parts.low += screened_off_.parts.low;
  loops.local_.parts.high += screened_off_.parts.high;
  return loops;
}

BulkLoops::Terms BulkLoops::exchange(Complex wavenumber) const {
  Terms terms(species_, types_, order_);
  const int side = types_ * (order_ + 1);
  ComplexVector waves;
  for (const auto& [s, t, distance, loops] : nodes_) {
    const int size = int(loops.low.rows());
    waves.clear();
    for (const Wide& wave : bessel_j(wavenumber * distance, 2 * (size / types_ - 1)))
      waves.push_back(wave.value());
    for (int j = 0; j < size; ++j) {
      for (int i = s == t ? j : 0; i < size; ++i) {
        const int n = i / types_, m = j / types_;
        terms.parts.low(s * side + i, t * side + j) += loops.low(i, j) * waves[std::abs(n - m)];
        terms.parts.high(s * side + i, t * side + j) += loops.high(i, j) * waves[n + m];
      }
    }
  }
  for (ComplexMatrix* part : {&terms.parts.low, &terms.parts.high})
    part->triangularView<Eigen::StrictlyUpper>() = part->transpose().eval();
  return terms;
}

BulkLoops::Terms BulkLoops::whole(Complex wavenumber, double weight) const {
  Terms terms = exchange(wavenumber);
  terms.parts.low = weight * (terms.parts.low + local_.parts.low);
  terms.parts.high = weight * (terms.parts.high + local_.parts.high);
  return terms;
}

}  // namespace meanwave
