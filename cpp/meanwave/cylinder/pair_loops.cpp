#include "meanwave/cylinder/pair_loops.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/dispersion/particle_pair.hpp"

namespace meanwave {
namespace {

/// The rows n ≥ 0 of D times a matrix, between the waves e^{inθ}. Order m is column m + order.
ComplexMatrix between_waves(const Multipoles& particle, const TurningParts& parts) {
  const int order = int(parts.low.rows()) - 1;
  ComplexMatrix full = ComplexMatrix::Zero(order + 1, 2 * order + 1);
  for (int n = 0; n <= order; ++n) {
    for (int m = 0; m <= order; ++m) {
      const Complex factor =
          particle.response(n)(0, 0) * std::sqrt((n > 0 ? 1 : 2) * (m > 0 ? 1 : 0.5));
      full(n, order + m) += factor * alternating(n + std::min(n, m)) * parts.low(n, m);
      full(n, order - m) += factor * alternating(n + m) * parts.high(n, m);
    }
  }
  return full;
}

/// `determinant` takes the indices of two species, and their distance.
PanelGrid distances_for(const std::function<Wide(int, int, double)>& determinant,
                        const Microstructure& structure, double reach, double frequency,
                        bool& resonant) {
  const RealVector plain = structure.grid(reach, frequency).edges();
  RealVector edges = plain;
  for (int s = 0; s < structure.species(); ++s) {
    for (int t = 0; t <= s; ++t) {
      const double contact = structure.pair(s, t).contact();
      RealVector outside{contact};
      outside.insert(outside.end(), std::ranges::upper_bound(plain, contact), plain.end());
      resonant |= split_near_poles([&](double r) { return determinant(s, t, r); }, outside, edges);
      // L goes as the root of the gap at contact, and is not smooth inside it.
      edges.insert(edges.end(), {contact, 1.04 * contact});
    }
  }
  std::ranges::sort(edges);
  edges.erase(
      std::unique(edges.begin(), edges.end(), [](double a, double b) { return b - a < 1e-10 * b; }),
      edges.end());
  return PanelGrid(std::move(edges));
}

/// Where entry (n ≥ 0, m) of a pair goes among the columns that share l = |m − n|.
class Columns {
 public:
  Columns(int order, int pairs)
      : order_(order), pairs_(pairs), slots_(order + 1, 2 * order + 1), counts_(2 * order + 1) {
    for (int n = 0; n <= order; ++n) {
      for (int m = -order; m <= order; ++m) slots_(n, m + order) = counts_[std::abs(m - n)]++;
    }
  }
  int count(int l) const { return 2 * pairs_ * counts_[l]; }
  int local(int pair, int n, int m) const { return 2 * (pairs_ * slots_(n, m + order_) + pair); }
  int exchange(int pair, int n, int m) const { return local(pair, n, m) + 1; }

 private:
  int order_, pairs_;
  Eigen::MatrixXi slots_;
  std::vector<int> counts_;
};

}  // namespace

PairLoops::PairLoops(const Cylinder& cylinder, const LoopMedium& medium, int order,
                     int highest_order, double highest_q)
    : species_(cylinder.material.species()), order_(order) {
  const Microstructure& structure = cylinder.structure();
  const Medium& host = cylinder.material.host;
  std::vector<Multipoles> particles;
  for (const Particle& particle : cylinder.material.particles)
    particles.emplace_back(particle, host, std::max(order, highest_order));
  std::vector<ParticlePair> pairs;
  for (int index = 0; index < species_ * species_; ++index) {
    const int s = index / species_, t = index % species_;
    pairs.emplace_back(particles[s], particles[t], host, structure.pair(s, t).contact());
  }
  const auto loops_at = [&](int s, int t, double r) {
    return pairs[s * species_ + t].at(r, order, medium.dressing(structure.pair(s, t), r));
  };
  // A round trip decays as exp(−2 Im k* ρ), and is followed to e⁻²⁰.
  const double reach =
      std::min(kernel_cutoff(cylinder),
               structure.largest_contact() + 10 / std::abs(medium.wavenumber().imag()));
  // The integrand turns as q + 3k. Panels made to interpolate 0.22 of that integrate it to 1e-6.
  const double frequency = 0.22 * (highest_q + 3 * std::abs(medium.wavenumber()));
  const PanelGrid panels =
      distances_for([&](int s, int t, double r) { return loops_at(s, t, r).determinant; },
                    structure, reach, frequency, resonant_);
  distances_ = panels.nodes();

  require_memory(32.0 * square(species_ * (2 * order + 2)) * panels.size(), "the pair model");
  for (int p = 0; p < length(pairs); ++p) {
    const int s = p / species_, t = p % species_;
    const PairCorrelation& correlation = structure.pair(s, t);
    const RealVector excess = correlation.excess_weights(panels);
    for (int i = 0; i < panels.size(); ++i) {
      check_interrupt();
      const double r = distances_[i];
      if (r < correlation.contact()) continue;
      const double weight =
          (r * panels.weights()[i] + excess[i]) * medium.screening(correlation, r);
      const ParticlePair::Loops loops = loops_at(s, t, r);
      nodes_.push_back({p, i, weight * between_waves(particles[s], loops.local),
                        weight * between_waves(particles[s], loops.exchange)});
    }
  }
}

Couplings PairLoops::add_to(Couplings& couplings, int order, const SpectralGrid& grid) const {
  const Channels channels{species_, order};
  require_memory(32.0 * square(channels.size() + species_) * (length(distances_) + length(grid.q)),
                 "the pair model");
  const Columns columns(order, species_ * species_);
  std::vector<ComplexMatrix> integrands;
  for (int l = 0; l <= 2 * order; ++l)
    integrands.push_back(ComplexMatrix::Zero(length(distances_), columns.count(l)));
  for (const Node& node : nodes_) {
    for (int n = 0; n <= order; ++n) {
      for (int m = -order; m <= order; ++m) {
        const double sign = m < n ? alternating(m - n) : 1;  // of J_{m−n}
        auto row = integrands[std::abs(m - n)].row(node.index);
        row[columns.local(node.pair, n, m)] = sign * node.local(n, m + order_);
        row[columns.exchange(node.pair, n, m)] = sign * node.exchange(n, m + order_);
      }
    }
  }
  const std::vector<ComplexMatrix> spectra = hankel_transforms(grid.q, distances_, integrands);

  Couplings local;
  for (int index = 0; index < species_ * species_; ++index) {
    const int s = index / species_, t = index % species_;
    for (int n = 0; n <= order; ++n) {
      for (int m = -order; m <= order; ++m) {
        const auto add = [&](Couplings& target, int column) {
          const int spectrum = target.add_spectrum(spectra[std::abs(m - n)].col(column));
          target.terms.push_back({channels(s, n), channels(t, m), 1, spectrum});
          if (n > 0) target.terms.push_back({channels(s, -n), channels(t, -m), 1, spectrum});
        };
        add(local, columns.local(index, n, m));
        add(couplings, columns.exchange(index, n, m));
      }
    }
  }
  return local;
}

}  // namespace meanwave
