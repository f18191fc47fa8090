#include "meanwave/statics/loads.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// The place of the stretch along z among the loads of plane strain.
constexpr int stretch = 2;

}  // namespace

LoadMatrix inverse_of(const LoadMatrix& matrix) {
  return PivotedLu(matrix).solve(ComplexMatrix::Identity(matrix.rows(), matrix.cols()));
}

double relative_change(const LoadMatrix& moduli, const LoadMatrix& earlier) {
  const Eigen::VectorXd sizes = moduli.diagonal().cwiseAbs().cwiseSqrt();
  return (moduli - earlier).cwiseAbs().cwiseQuotient(sizes * sizes.transpose()).maxCoeff();
}

// The dilatation θ has φ = kθw/2, and the two shears have ψ = μ(iγ − d)w. Both are here over μ.
Loads::Loads(const StaticScene& scene, const Configuration& configuration)
    : scene_(scene),
      configuration_(configuration),
      unit_(scene.radii.empty() ? 1 : scene.largest_radius) {
  const auto& [density, k, shear, cross, axial, axial_shear] = scene.host;
  if (scene.problem != Statics::plane) {
    const Complex modulus = scene.problem == Statics::flow ? 1.0 / density : axial_shear;
    drives_ = strains_ = to_voigt_ = from_voigt_ = LoadMatrix::Identity(2, 2);
    host_ = modulus * drives_, hill_ = drives_ / (2.0 * modulus);
    reciprocity_ = -2 * pi * modulus;
    return;
  }
  const Complex kolosov = scene.host.kolosov(), half = k / (2.0 * shear);
  const Complex of_shear = kolosov / (shear * (kolosov + 1.0)), poisson = cross / (2.0 * k);
  host_ = Eigen::Vector4cd(k, shear, axial - 2.0 * poisson * cross, shear).asDiagonal();
  hill_ = Eigen::Vector4cd(1.0 / (k + shear), of_shear, 0, of_shear).asDiagonal();
  drives_ = LoadMatrix{{half, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, 0, -1}};
  strains_ = LoadMatrix{{1.0 / half, 0, 0}, {0, -1, 0}, {0, 0, 0}, {0, 0, -1}};
  to_voigt_ =
      LoadMatrix{{0.5, 0.5, -poisson, 0}, {0.5, -0.5, -poisson, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  from_voigt_ = LoadMatrix{{1, 1, 2.0 * poisson, 0}, {1, -1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  reciprocity_ = pi * (kolosov + 1.0) * shear;
}

LoadMatrix Loads::drives_of(int particle) const {
  LoadMatrix drives = drives_;
  if (scene_.problem == Statics::plane)
    drives(0, stretch) = drives(0, 0) * scene_.responses[configuration_.kinds[particle]].drive;
  return drives;
}

LoadMatrix Loads::axial_polarisation(int particle) const {
  LoadMatrix polarisation = LoadMatrix::Zero(size(), size());
  if (scene_.problem == Statics::plane) {
    polarisation(stretch, stretch) =
        pi * square(radius(particle)) * scene_.responses[configuration_.kinds[particle]].axial;
  }
  return polarisation;
}

Border Loads::border() const {
  return {size(), [this](int j, Eigen::Ref<ComplexMatrix> entries) {
            const LoadMatrix drives = radius(j) / unit_ * drives_of(j);
            const RealVector& scales = scene_.responses[configuration_.kinds[j]].scales;
            entries.setZero();
            for (int row = 0; const int channel : dipole_channels(scene_.problem))
              entries.col(channel) = scales[channel] * drives.row(row++).transpose();
          }};
}

LoadMatrix Loads::polarisation(const ComplexMatrix& form) const {
  LoadMatrix sum = reciprocity_ * square(unit_) * form;
  for (int j = 0; j < configuration_.size(); ++j) sum += axial_polarisation(j);
  return sum;
}

// T⁻¹ takes its dipoles back to the field that falls on it, and so to that field's mean strain.
LoadedParticle Loads::particle(int j, const ComplexMatrix& solution) const {
  const StaticResponse& response = scene_.responses[configuration_.kinds[j]];
  const LoadMatrix drives = drives_of(j);
  LoadMatrix dipoles(drives.rows(), size()), falling(drives.rows(), size());
  for (int row = 0; const int c : dipole_channels(scene_.problem)) {
    const auto& [order, power, is_beta, is_sine] = scene_.channels[c];
    falling.row(row) = response.blocks[order](is_beta, is_beta) * solution.row(c);
    if (order == 2) falling.row(row) += response.blocks[order](0, 1) * solution.row(c + 2);
    falling.row(row) *= unit_ / (response.scales[c] * radius(j));
    dipoles.row(row++) = unit_ * response.scales[c] * radius(j) * solution.row(c);
  }
  const LoadMatrix polarisation =
      reciprocity_ * drives.transpose().lazyProduct(dipoles) + axial_polarisation(j);
  const LoadMatrix per_area = polarisation / (pi * square(radius(j)));
  const LoadMatrix around = LoadMatrix::Identity(size(), size()) + strains_of(falling - drives);
  const LoadMatrix stress = host_.lazyProduct(mean_load(around, per_area)) + per_area;
  return {dipoles, polarisation, from_voigt_.transpose().lazyProduct(stress)};
}

LoadMatrix Loads::strains_of(const LoadMatrix& drives) const {
  return strains_.lazyProduct(drives);
}

LoadMatrix Loads::moduli(const LoadMatrix& applied, const LoadMatrix& per_area) const {
  const LoadMatrix excess = per_area.lazyProduct(inverse_of(mean_load(applied, per_area)));
  if (!excess.allFinite())
    fail<ConvergenceError>("the static equations are singular: the specimen resonates");
  return in_voigt(host_ + (excess + excess.transpose()) / 2);
}

LoadMatrix Loads::mean_strain(const LoadMatrix& applied, const LoadMatrix& per_area) const {
  return to_voigt_.lazyProduct(mean_load(applied, per_area));
}

LoadMatrix Loads::mean_load(const LoadMatrix& applied, const LoadMatrix& per_area) const {
  return applied - hill_.lazyProduct(per_area);
}

LoadMatrix Loads::in_voigt(const LoadMatrix& moduli) const {
  return from_voigt_.transpose().lazyProduct(LoadMatrix(moduli.lazyProduct(from_voigt_)));
}

}  // namespace meanwave
