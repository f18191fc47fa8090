// The averaged equation with no effective-wave ansatz. Under the incident mode N,
// ⟨fₙ⟩ = √|Tₙ| xₙ(r) e^{i(N−n)θ}, and with the phase t = T/|T|,
//
//   x − Λ(r) x − K ∗ (𝔫 x) = t √|T| J_{N−n}(k r),      T_N = 2π Σ ∫ √|Tₙ| J_{N−n}(k r) 𝔫 xₙ r dr.
//
// x is expanded in Zernike polynomials. The convolution is a product after a Hankel transform, and
// 𝔫(r) and the pairs' local term Λ(r) are products at quadrature nodes. No matrix is formed: one
// application costs (kR)², and GMRES does the rest.
#pragma once

#include "meanwave/cylinder/pair_loops.hpp"
#include "meanwave/cylinder/zernike.hpp"
#include "meanwave/linalg/thin_product.hpp"

namespace meanwave {

struct Resolution {
  int order, rows;
  double highest_q;
};

class RadialEquation {
 public:
  /// With `loops`, pairs scatter repeatedly.
  RadialEquation(const Cylinder& cylinder, Resolution resolution,
                 const std::optional<PairLoops>& loops);

  const Channels& channels() const { return channels_; }

  /// Improves x, a column for each channel, and returns T_N. `source` becomes 𝔫 x.
  Complex solve(int mode, ComplexMatrix& x, ComplexMatrix& source, double tolerance);

 private:
  struct Transform {
    ThinProduct forward, backward;
  };
  struct Local {
    int to, from;       ///< orders
    RealMatrix values;  ///< (node, [Re, Im])
  };
  struct Species {
    Zernike basis;
    std::array<Transform, 2> spectral;
    RealVector nodes;
    Eigen::VectorXd weights, profile;  ///< of ∫ … r dr, and the density factor at the nodes
    std::vector<Local> local;
    std::vector<Transform> nodal;  ///< for each order, under the current mode
  };

  void place_nodes(Species& species) const;
  void tabulate_local_terms(const Couplings& local);
  void select_mode(int mode);
  ComplexMatrix apply_pointwise(const ComplexMatrix& x, ComplexMatrix& image) const;
  void subtract_convolution(const ComplexMatrix& source, ComplexMatrix& image);

  const Cylinder& cylinder_;
  Channels channels_;
  int rows_, mode_ = 0;
  std::vector<Response> responses_;
  SpectralGrid grid_;
  Couplings couplings_;
  std::vector<Species> species_;
  std::vector<RealMatrix> spectra_in_, spectra_out_;  ///< for each species and parity of n
};

}  // namespace meanwave
