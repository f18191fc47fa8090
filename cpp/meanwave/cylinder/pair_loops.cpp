#include "meanwave/cylinder/pair_loops.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Two particles on the x-axis. Reflection in it splits their waves into those even and odd,
/// xₙ = ±(−1)ⁿ x₋ₙ, so each matrix is two of half the size.
class Pair {
 public:
  Pair(const Response& first, const Response& second, int order, double contact, Complex k,
       Complex loop_wavenumber)
      : first_(first),
        second_(second),
        order_(order),
        contact_(contact),
        k_(k),
        excess_(loop_wavenumber - k) {}

  /// Rows n ≥ 0 of L and of L A₁₂, with column m + order for order m.
  struct Loops {
    ComplexMatrix local, exchange;
    Wide determinant;  ///< of I − A₁₂A₂₁
  };

  Loops at(double distance) const {
    const int inner = inner_order(distance);
    WideVector waves = hankel(k_ * distance, 2 * inner);
    const Wide dressing = Wide::exp(imaginary_unit * excess_ * (distance - contact_));
    for (Wide& wave : waves) wave *= dressing;
    const ComplexMatrix zero = ComplexMatrix::Zero(order_ + 1, 2 * order_ + 1);
    Loops result{zero, zero, 1.0};
    for (const int parity : {1, -1}) {
      if (parity < 0 && inner == 0) break;
      const int kept = parity > 0 ? order_ + 1 : order_;
      const ComplexMatrix there = hop(first_, second_, waves, 1, parity);
      const ComplexMatrix round_trip = there.lazyProduct(hop(second_, first_, waves, -1, parity));
      const PivotedLu lu(ComplexMatrix::Identity(there.rows(), there.rows()) - round_trip);
      ComplexMatrix right(there.rows(), 2 * kept);
      right << round_trip.leftCols(kept), round_trip.lazyProduct(there.leftCols(kept));
      const ComplexMatrix loops = lu.solve(right);
      unfold(loops.topLeftCorner(kept, kept), parity, result.local);
      unfold(loops.topRightCorner(kept, kept), parity, result.exchange);
      result.determinant *= lu.determinant();
    }
    return result;
  }

 private:
  /// Images of each particle in the other converge as exp(−2 n acosh(ρ/(a₁ + a₂))). They are
  /// followed to e⁻¹⁰.
  int inner_order(double distance) const {
    const double touching = first_.particle().radius() + second_.particle().radius();
    const double needed = 5 / std::acosh(std::max(distance / touching, 1 + 1e-9));
    return std::clamp(int(std::min(needed, 1e3)) + 3, order_, first_.order());
  }

  /// A₁₂ for a partner along `side` (±1) times the x-axis, on the orders ≥ 0 of one parity.
  ComplexMatrix hop(const Response& to, const Response& from, const WideVector& waves, int side,
                    int parity) const {
    const int lowest = parity > 0 ? 0 : 1, top = length(waves) / 2;
    ComplexMatrix matrix(top + 1 - lowest, top + 1 - lowest);
    for (int n = lowest; n <= top; ++n) {
      const Wide row = to.strength(n) * to.phase(n);
      for (int m = lowest; m <= top; ++m) {
        Wide wave = signed_order(waves, side * (m - n));
        if (m > 0) wave += signed_order(waves, side * (-m - n)) * (parity * alternating(m));
        matrix(n - lowest, m - lowest) = (row * from.strength(m) * wave).value();
      }
    }
    return matrix;
  }

  void unfold(const ComplexMatrix& half, int parity, ComplexMatrix& full) const {
    const int lowest = parity > 0 ? 0 : 1;
    for (int m = lowest; m <= order_; ++m) {
      full.col(order_ + m).tail(half.rows()) += 0.5 * half.col(m - lowest);
      full.col(order_ - m).tail(half.rows()) +=
          0.5 * parity * alternating(m) * half.col(m - lowest);
    }
  }

  const Response &first_, &second_;
  int order_;
  double contact_;
  Complex k_, excess_;
};

// Two strong scatterers share a sharp resonance at some distance: a pole of L next to the path.
// Panels are halved towards it. Returns whether the phase of the determinant swings past one.
bool split_near_poles(const Pair& pair, double from, Wide at_from, double to, Wide at_to,
                      RealVector& edges) {
  if (std::abs((at_to / at_from).log().imag()) < 1 || to - from < 1e-7 * to) return false;
  const double middle = 0.5 * (from + to);
  const Wide at_middle = pair.at(middle).determinant;
  edges.push_back(middle);
  const bool before = split_near_poles(pair, from, at_from, middle, at_middle, edges);
  const bool after = split_near_poles(pair, middle, at_middle, to, at_to, edges);
  return before || after || to - from < 0.1 * to;
}

PanelGrid distances_for(const std::vector<Pair>& pairs, const Microstructure& structure,
                        double reach, double frequency, bool& resonant) {
  const RealVector plain = structure.grid(reach, frequency).edges();
  RealVector edges = plain;
  for (int s = 0; s < structure.species(); ++s) {
    for (int t = 0; t <= s; ++t) {
      const Pair& pair = pairs[s * structure.species() + t];
      double from = structure.pair(s, t).contact();
      Wide at_from = pair.at(from).determinant;
      for (const double to : plain) {
        if (to <= from) continue;
        const Wide at_to = pair.at(to).determinant;
        resonant |= split_near_poles(pair, from, at_from, to, at_to, edges);
        from = to, at_from = at_to;
      }
      // L goes as the root of the gap at contact, and is not smooth inside it.
      edges.insert(edges.end(),
                   {structure.pair(s, t).contact(), 1.04 * structure.pair(s, t).contact()});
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

std::vector<PairResonance> pair_resonances(const Response& first, const Response& second, Complex k,
                                           double contact, double reach) {
  const Pair pair(first, second, 0, contact, k, k);
  // Loops only weaken with distance, and these are far from closing on themselves.
  Wide at_from = pair.at(contact).determinant;
  if (std::abs(at_from.value() - 1.0) < 0.5) return {};
  const RealVector plain = graded_edges(contact, reach, 1 / std::abs(k), 1.1);
  RealVector edges = plain;
  for (int i = 1; i < length(plain); ++i) {
    const Wide at_to = pair.at(plain[i]).determinant;
    split_near_poles(pair, plain[i - 1], at_from, plain[i], at_to, edges);
    at_from = at_to;
  }
  std::ranges::sort(edges);
  // Halving stops at about the half-width.
  std::vector<PairResonance> found;
  const auto step = [&](int i) {
    return i > 0 && i < length(edges) ? edges[i] - edges[i - 1] : reach;
  };
  for (int i = 1; i < length(edges); ++i) {
    const bool is_halved = !std::ranges::binary_search(plain, edges[i]) ||
                           !std::ranges::binary_search(plain, edges[i - 1]);
    if (is_halved && step(i) < 0.9 * step(i - 1) && step(i) < 1.1 * step(i + 1)) {
      found.push_back({edges[i], step(i)});
    }
  }
  return found;
}

PairLoops::PairLoops(const Cylinder& cylinder, int order, double highest_q,
                     const LoopOptions& options)
    : species_(cylinder.material.species()), order_(order) {
  const Microstructure& structure = cylinder.structure();
  const std::vector<Response> responses =
      cylinder.material.responses(std::max(order, options.highest_order));
  std::vector<Pair> pairs;
  for (int index = 0; index < species_ * species_; ++index) {
    const int s = index / species_, t = index % species_;
    pairs.emplace_back(responses[s], responses[t], order, structure.pair(s, t).contact(),
                       cylinder.k(), options.wavenumber);
  }
  // A round trip decays as exp(−2 Im k* ρ), and is followed to e⁻²⁰.
  const double reach =
      std::min(kernel_cutoff(cylinder),
               structure.largest_contact() + 10 / std::abs(options.wavenumber.imag()));
  // The integrand turns as q + 3k. Panels made to interpolate 0.22 of that integrate it to 1e-6.
  const double frequency = 0.22 * (highest_q + 3 * std::abs(options.wavenumber));
  const PanelGrid panels = distances_for(pairs, structure, reach, frequency, resonant_);
  distances_ = panels.nodes();

  require_memory(32.0 * square(species_ * (2 * order + 2)) * panels.size(), "the pair model");
  for (int p = 0; p < length(pairs); ++p) {
    const PairCorrelation& correlation = structure.pair(p / species_, p % species_);
    const RealVector excess = correlation.excess_weights(panels);
    const double screening = options.is_screened ? correlation.crowding() : 1;
    for (int i = 0; i < panels.size(); ++i) {
      check_interrupt();
      if (distances_[i] < correlation.contact()) continue;
      const double weight = (distances_[i] * panels.weights()[i] + excess[i]) / screening;
      const Pair::Loops loops = pairs[p].at(distances_[i]);
      nodes_.push_back({p, i, weight * loops.local, weight * loops.exchange});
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
