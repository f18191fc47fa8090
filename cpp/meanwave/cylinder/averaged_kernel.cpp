#include "meanwave/cylinder/averaged_kernel.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/cylinder/zernike.hpp"
#include "meanwave/linalg/thin_product.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/bessel_table.hpp"
#include "meanwave/special/cross_products.hpp"

namespace meanwave {
namespace {

/// 1/|H_l(k a₁₂)|, which keeps a pair's spectra in range.
WideVector contact_scales(Complex k, double contact, int top) {
  WideVector scales = hankel(k * contact, top);
  for (Wide& value : scales) value = Wide(1.0) / value.abs();
  return scales;
}

/// The transforms of δg H_l, as [l](q, pair).
std::vector<ComplexMatrix> correlation_spectra(const Cylinder& cylinder, const SpectralGrid& grid,
                                               int top) {
  const Microstructure& structure = cylinder.structure();
  const PanelGrid panels = structure.grid(std::min(structure.reach(), grid.cutoff),
                                          0.5 * (grid.highest + std::abs(cylinder.k())));
  std::vector<WideVector> waves;
  for (const double r : panels.nodes()) waves.push_back(hankel(cylinder.k() * r, top));
  std::vector<ComplexMatrix> integrands(
      top + 1, ComplexMatrix::Zero(panels.size(), length(structure.pairs())));
  for (int p = 0; p < length(structure.pairs()); ++p) {
    const RealVector weights = structure.pairs()[p].excess_weights(panels);
    const WideVector scales = contact_scales(cylinder.k(), structure.pairs()[p].contact(), top);
    for (int i = 0; i < panels.size(); ++i) {
      for (int l = 0; l <= top && weights[i] != 0; ++l)
        integrands[l](i, p) = weights[i] * (waves[i][l] * scales[l]).value();
    }
  }
  return hankel_transforms(grid.q, panels.nodes(), integrands);
}

}  // namespace

int Couplings::add_spectrum(const Eigen::VectorXcd& values) {
  spectra.push_back(split_columns(values));
  return length(spectra) - 1;
}

// Two transforms over the disc and one up to the cutoff set how fast the integrand turns in q.
SpectralGrid::SpectralGrid(const Cylinder& cylinder, double highest)
    : highest(highest), cutoff(kernel_cutoff(cylinder)) {
  const Quadrature rule = oscillatory_rule(0, highest, 2 * cylinder.radius + cutoff);
  q = rule.nodes;
  weights.resize(rule.size());
  for (int i = 0; i < rule.size(); ++i) weights[i] = rule.weights[i] * q[i] * taper(q[i] / highest);
}

// Lommel's integral: ∫ H_l(kρ) J_l(qρ) ρ dρ = N_l(kρ, qρ)/(q² − k²).
ComplexMatrix outgoing_spectra(Complex k, double from, const SpectralGrid& grid,
                               const WideVector& scales) {
  const int top = length(scales) - 1;
  const CrossProducts inner(CrossProducts::Kind::outgoing, k * from, top);
  const CrossProducts outer(CrossProducts::Kind::outgoing, k * grid.cutoff, top);
  ComplexMatrix spectra(length(grid.q), top + 1);
  for (int i = 0; i < length(grid.q); ++i) {
    check_interrupt();
    const Complex epsilon = (grid.q[i] - k) * (grid.q[i] + k) / (k * k);
    const WideVector nearby = inner.slopes(epsilon), distant = outer.slopes(epsilon);
    for (int l = 0; l <= top; ++l) spectra(i, l) = ((distant[l] - nearby[l]) * scales[l]).value();
  }
  return spectra * (2 * pi / (k * k));
}

std::vector<ComplexMatrix> hankel_transforms(const RealVector& q, const RealVector& distances,
                                             const std::vector<ComplexMatrix>& integrands) {
  constexpr int block = 16;
  const BesselTables bessel(std::ranges::max(q) * std::ranges::max(distances));
  std::vector<RealMatrix> columns, tables(integrands.size());
  std::vector<ComplexMatrix> transforms;
  for (const ComplexMatrix& integrand : integrands) {
    columns.push_back(split_columns(2 * pi * integrand));
    transforms.emplace_back(length(q), integrand.cols());
  }
  for (int first = 0; first < length(q); first += block) {
    const int rows = std::min(block, length(q) - first);
    bessel.fill(Eigen::ArrayXd::Map(&q[first], rows), distances, tables);
    for (int l = 0; l < length(integrands); ++l) {
      transforms[l].middleRows(first, rows) =
          join_columns(ThinProduct(tables[l]) * columns[l], rows);
    }
  }
  return transforms;
}

Couplings direct_couplings(const Cylinder& cylinder, const std::vector<Response>& responses,
                           const SpectralGrid& grid) {
  const Microstructure& structure = cylinder.structure();
  const Channels channels{structure.species(), responses[0].order()};
  const int top = 2 * channels.order;
  require_memory(
      48.0 * (top + 1) * length(structure.pairs()) * length(grid.q) + 32 * square(channels.size()),
      "the averaged equation");
  std::vector<ComplexMatrix> correlated;
  if (structure.reach() > 0) correlated = correlation_spectra(cylinder, grid, top);

  Couplings result;
  for (int s = 0; s < channels.species; ++s) {
    for (int t = 0; t <= s; ++t) {
      const double contact = structure.pair(s, t).contact();
      const WideVector scales = contact_scales(cylinder.k(), contact, top);
      ComplexMatrix spectra = outgoing_spectra(cylinder.k(), contact, grid, scales);
      const int first = length(result.spectra);
      for (int l = 0; l <= top; ++l) {
        if (!correlated.empty())
          spectra.col(l) += correlated[l].col(Microstructure::pair_index(s, t));
        result.add_spectrum(spectra.col(l));
      }
      for (int n = -channels.order; n <= channels.order; ++n) {
        for (int m = -channels.order; m <= channels.order; ++m) {
          const int l = std::abs(m - n);
          const Complex size =
              (responses[s].strength(n) * responses[t].strength(m) / scales[l]).value();
          result.terms.push_back(
              {channels(s, n), channels(t, m), size * responses[s].phase(n), first + l});
          if (s == t) continue;
          result.terms.push_back(
              {channels(t, m), channels(s, n), size * responses[t].phase(m), first + l});
        }
      }
    }
  }
  return result;
}

}  // namespace meanwave
