#include "meanwave/cylinder/radial_equation.hpp"

#include "meanwave/linalg/gmres.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

RadialEquation::RadialEquation(const Cylinder& cylinder, Resolution resolution,
                               const std::optional<PairLoops>& loops)
    : cylinder_(cylinder),
      channels_{cylinder.material.species(), resolution.order},
      rows_(resolution.rows),
      responses_(cylinder.material.responses(resolution.order)),
      grid_(cylinder, resolution.highest_q),
      species_(channels_.species),
      spectra_in_(2 * channels_.species),
      spectra_out_(2 * channels_.species) {
  for (int s = 0; s < channels_.species; ++s) {
    Species& species = species_[s];
    species.basis = {cylinder.centre_radius(s), rows_};
    const auto tables = species.basis.transforms(grid_.q);
    for (int parity = 0; parity < 2; ++parity) {
      species.spectral[parity] = {
          ThinProduct(tables[parity]),
          ThinProduct(tables[parity].transpose() * grid_.weights.asDiagonal())};
    }
    if (loops || !cylinder.profile.is_uniform()) place_nodes(species);
  }
  couplings_ = direct_couplings(cylinder, responses_, grid_);
  if (loops) tabulate_local_terms(loops->add_to(couplings_, channels_.order, grid_));
}

// In r = R sin t a polynomial of degree ν turns like cos νt, so the panels are even in t.
void RadialEquation::place_nodes(Species& species) const {
  const Profile& profile = cylinder_.profile;
  const double radius = species.basis.radius;
  RealVector edges = graded_edges(0, pi / 2, (profile.is_uniform() ? 5.0 : 3.0) / rows_);
  for (double& edge : edges) edge = radius * std::sin(edge);
  const PanelGrid panels(edges);
  species.nodes = panels.nodes();
  const RealVector graded =
      panels.product_weights(profile.knots(0, radius), [&](double r) { return r * profile(r); });
  species.weights = Eigen::VectorXd::NullaryExpr(
      panels.size(), [&](Eigen::Index i) { return panels.weights()[i] * panels.nodes()[i]; });
  species.profile =
      Eigen::VectorXd::Map(graded.data(), panels.size()).cwiseQuotient(species.weights);
}

// Λₙₘ(r) = Σₜ ∫ L̂ₙₘ(q) 𝔫̂ₜ(q) J_{m−n}(q r) q dq
void RadialEquation::tabulate_local_terms(const Couplings& local) {
  const int order = channels_.order, side = 2 * order + 1;
  std::vector<Eigen::VectorXd> densities;
  for (int t = 0; t < channels_.species; ++t) {
    const Species& partner = species_[t];
    const RealMatrix mass = partner.weights.cwiseProduct(partner.profile);
    const RealMatrix transform =
        partner.spectral[0].forward *
        (ThinProduct(partner.basis.values(0, partner.nodes).transpose()) * mass);
    densities.push_back(cylinder_.structure().density(t) / (2 * pi) *
                        transform.cwiseProduct(grid_.weights));
  }
  for (int s = 0; s < channels_.species; ++s) {
    // Entry (n, m) is column 2 min(n, m) + (m < n) of l = |m − n|, counting orders from −order.
    std::vector<ComplexMatrix> integrands;
    for (int l = 0; l < side; ++l)
      integrands.push_back(ComplexMatrix::Zero(length(grid_.q), 2 * (side - l)));
    for (const Coupling& term : local.terms) {
      if (term.to / side != s) continue;
      const int n = term.to % side, m = term.from % side;
      integrands[std::abs(m - n)].col(2 * std::min(n, m) + (m < n)) += join_columns(
          densities[term.from / side].asDiagonal() * local.spectra[term.spectrum], length(grid_.q));
    }
    const auto values = hankel_transforms(species_[s].nodes, grid_.q, integrands);
    for (int n = 0; n < side; ++n) {
      for (int m = 0; m < side; ++m) {
        const double sign = m < n ? alternating(m - n) : 1;
        species_[s].local.push_back(
            {n, m,
             sign * split_columns(values[std::abs(m - n)].col(2 * std::min(n, m) + (m < n)))});
      }
    }
  }
}

void RadialEquation::select_mode(int mode) {
  mode_ = mode;
  for (Species& species : species_) {
    species.nodal.clear();
    for (int n = -channels_.order; n <= channels_.order && !species.nodes.empty(); ++n) {
      const RealMatrix values = species.basis.values(mode - n, species.nodes);
      species.nodal.push_back(
          {ThinProduct(values), ThinProduct(values.transpose() * species.weights.asDiagonal())});
    }
  }
}

/// Subtracts Λx from `image`, and returns 𝔫x.
ComplexMatrix RadialEquation::apply_pointwise(const ComplexMatrix& x, ComplexMatrix& image) const {
  const int side = 2 * channels_.order + 1;
  ComplexMatrix source = x;
  for (int s = 0; s < channels_.species; ++s) {
    const Species& species = species_[s];
    const auto project = [&](int n, const RealMatrix& values) {
      return join_columns(species.nodal[n].backward * values, rows_);
    };
    std::vector<RealMatrix> values, looped;
    for (int n = 0; n < length(species.nodal); ++n) {
      values.push_back(species.nodal[n].forward * split_columns(x.col(s * side + n)));
      looped.push_back(RealMatrix::Zero(values[n].rows(), 2));
      if (cylinder_.profile.is_uniform()) continue;
      source.col(s * side + n) = project(n, species.profile.asDiagonal() * values[n]);
    }
    const double one[] = {1, 0};
    for (const Local& term : species.local) {
      simd::kernels().multiply_add(length(species.nodes), one, term.values.data(),
                                   values[term.from].data(), looped[term.to].data());
    }
    for (int n = 0; n < side && !species.local.empty(); ++n)
      image.col(s * side + n) -= project(n, looped[n]);
    source.middleCols(s * side, side) *= cylinder_.structure().density(s);
  }
  return source;
}

// Channels of one species whose orders have the same parity share a transform.
void RadialEquation::subtract_convolution(const ComplexMatrix& source, ComplexMatrix& image) {
  const int side = 2 * channels_.order + 1, count = length(grid_.q);
  const auto members = [&](int group) {
    return Eigen::seq(group / 2 * side + group % 2, group / 2 * side + side - 1, 2);
  };
  const auto transform = [&](int group) -> const Transform& {
    return species_[group / 2].spectral[Zernike::parity(mode_ + channels_.order - group % 2)];
  };
  std::vector<double*> in(channels_.size()), out(channels_.size());
  for (int group = 0; group < length(spectra_in_); ++group) {
    if (group % 2 == side) continue;
    transform(group).forward.apply(split_columns(source(Eigen::all, members(group))),
                                   spectra_in_[group]);
    spectra_out_[group].setZero(count, spectra_in_[group].cols());
    for (int j = 0; j < members(group).size(); ++j) {
      in[members(group)[j]] = spectra_in_[group].col(2 * j).data();
      out[members(group)[j]] = spectra_out_[group].col(2 * j).data();
    }
  }
  const auto multiply_add = simd::kernels().multiply_add;
  for (const Coupling& term : couplings_.terms) {
    multiply_add(count, reinterpret_cast<const double*>(&term.weight),
                 couplings_.spectra[term.spectrum].data(), in[term.from], out[term.to]);
  }
  for (int group = 0; group < length(spectra_in_); ++group) {
    if (group % 2 == side) continue;
    image(Eigen::all, members(group)) -=
        join_columns(transform(group).backward * spectra_out_[group], rows_);
  }
  for (int channel = 0; channel < channels_.size(); ++channel) {
    image.col(channel)
        .head(Zernike::unused_rows(mode_ + channels_.order - channel % side))
        .setZero();
  }
}

Complex RadialEquation::solve(int mode, ComplexMatrix& x, ComplexMatrix& source, double tolerance) {
  select_mode(mode);
  ComplexMatrix incident(rows_, channels_.size()), right = incident;
  for (int s = 0; s < channels_.species; ++s) {
    const Zernike& basis = species_[s].basis;
    const WideVector ladder = bessel_j(cylinder_.k() * basis.radius, 2 * rows_);
    for (int n = -channels_.order; n <= channels_.order; ++n) {
      incident.col(channels_(s, n)) =
          basis.project_wave(mode - n, cylinder_.k(), ladder, responses_[s].strength(n));
      right.col(channels_(s, n)) = responses_[s].phase(n) * incident.col(channels_(s, n));
    }
  }
  // A high mode at a long wave is so weak that its square would underflow.
  const double scale = right.cwiseAbs().maxCoeff();
  Eigen::VectorXcd unknowns = Eigen::VectorXcd::Zero(x.size());
  if (scale > 1e-290) {
    unknowns = x.reshaped() * (1 / scale);
    const auto apply = [&](const Eigen::VectorXcd& vector) -> Eigen::VectorXcd {
      const ComplexMatrix input = vector.reshaped(rows_, channels_.size());
      ComplexMatrix image = input;
      subtract_convolution(apply_pointwise(input, image), image);
      return image.reshaped();
    };
    gmres(apply, right.reshaped() * (1 / scale), unknowns, tolerance);
  }
  x = scale * unknowns.reshaped(rows_, channels_.size());
  source = apply_pointwise(x, right);
  return 2 * pi * incident.cwiseProduct(source).sum();
}

}  // namespace meanwave
