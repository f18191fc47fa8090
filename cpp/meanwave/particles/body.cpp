#include "meanwave/particles/body.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/linalg/graded_basis.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Directions weaker than this share of the strongest are rounding.
constexpr double weakest_direction = 1e-15;
/// M is singular only if T is of low rank and complex. This shift then costs as much as rounding.
constexpr double singular_shift = 1e-8;
/// A given entry is noise if it is this small a share of the largest, yet this large when scaled.
constexpr double noise_share = 1e-4, implausible_entry = 100;
constexpr double faint_entry = 1e-3;

/// Each entry times the factors of its row's and its column's order.
ComplexMatrix rescaled(ComplexMatrix matrix, const WideVector& factors) {
  for (int j = 0; j < matrix.cols(); ++j) {
    for (int i = 0; i < matrix.rows(); ++i) {
      matrix(i, j) =
          (factors[order_of_channel(i)] * factors[order_of_channel(j)] * matrix(i, j)).value();
    }
  }
  return matrix;
}

WideVector reciprocals(WideVector values) {
  for (Wide& value : values) value = value.is_zero() ? value : Wide(1.0) / value;
  return values;
}

ComplexMatrix inverse_of(const ComplexMatrix& matrix, double shift) {
  const auto identity = ComplexMatrix::Identity(matrix.rows(), matrix.rows());
  ComplexMatrix augmented(matrix.rows(), 2 * matrix.rows());
  augmented << matrix + shift * identity, identity;
  return solve_augmented(std::move(augmented));
}

}  // namespace

Body::Body(Complex k, double radius, ComplexMatrix scaled)
    : k_(k),
      radius_(radius),
      scaled_(0.5 * (scaled + scaled.transpose())),
      sizes_(wave_sizes(k * radius, int(scaled.rows()) / 2)),
      balance_(scaled.rows()) {
  if (!scaled_.allFinite()) fail("the particle's T-matrix overflows: check its radius");
  Eigen::ArrayXd log_sizes(scaled_.rows());
  for (int c = 0; c < log_sizes.size(); ++c)
    log_sizes[c] = sizes_[order_of_channel(c)].log().real();
  for (int n = 0; n <= order(); ++n) {
    const int first = std::max(2 * n - 1, 0), count = 2 * n + 1 - first;
    const Eigen::ArrayXd row = scaled_.middleCols(first, count).cwiseAbs().rowwise().maxCoeff();
    const double root = std::sqrt(row.maxCoeff());
    weights_.push_back(sizes_[n] * root);
    balance_.segment(first, count).setConstant(root > 0 ? 1 / root : 0);
    strongest_.push_back(root > 0 ? sizes_[n] * Wide::exp((row.log() + log_sizes).maxCoeff())
                                  : 0.0);
  }
}

// Scaling would blow another solver's noise up into strong scattering at high orders.
std::shared_ptr<Body> Body::given(Complex k, double radius, const ComplexMatrix& t_matrix) {
  const ComplexMatrix plain = channel_matrix(t_matrix);
  const ComplexMatrix scaled =
      rescaled(plain, reciprocals(wave_sizes(k * radius, int(plain.rows()) / 2)));
  const Eigen::ArrayXXd sizes = plain.cwiseAbs();
  const auto is_noise =
      sizes < noise_share * sizes.maxCoeff() && scaled.array().abs() > implausible_entry;
  const double noise = is_noise.select(sizes, 0).maxCoeff();
  return std::make_shared<Body>(k, radius, (sizes > 2 * noise).select(scaled, 0));
}

Wide Body::mean_t(int n) const {
  const int cosine = std::max(2 * n - 1, 0);
  return sizes_[n] * sizes_[n] * (0.5 * (scaled_(cosine, cosine) + scaled_(2 * n, 2 * n)));
}

ComplexMatrix Body::t_matrix(int top) const {
  const int kept = 2 * std::min(top, order()) + 1;
  ComplexMatrix plain = ComplexMatrix::Zero(2 * top + 1, 2 * top + 1);
  plain.topLeftCorner(kept, kept) = rescaled(scaled_.topLeftCorner(kept, kept), sizes_);
  return harmonic_matrix(plain);
}

const BodyFactors& Body::factors(int top) const {
  const std::lock_guard lock(mutex_);
  if (!factors_.contains(top)) factors_[top] = factorise(top);
  return factors_[top];
}

BodyFactors Body::factorise(int top) const {
  const int size = 2 * top + 1, kept = 2 * std::min(top, order()) + 1;
  const auto balance = balance_.head(kept).asDiagonal();
  const ComplexMatrix balanced = balance * scaled_.topLeftCorner(kept, kept) * balance;
  RealMatrix parts(kept, 2 * kept);
  parts << balanced.real(), balanced.imag();
  const auto [vectors, lengths] = graded_basis(parts);
  int rank = 0;
  while (rank < kept && lengths[rank] > weakest_direction * lengths[0]) ++rank;

  BodyFactors factors{RealMatrix::Zero(size, size), RealMatrix::Zero(size, size),
                      ComplexMatrix::Identity(size, size)};
  if (rank == 0) return factors;
  const Eigen::VectorXd roots = lengths.head(rank).cwiseSqrt();
  factors.mixing.topLeftCorner(kept, rank) = vectors.leftCols(rank) * roots.asDiagonal();
  factors.unmixing.topLeftCorner(rank, kept) =
      roots.cwiseInverse().asDiagonal() * vectors.leftCols(rank).transpose();
  const ComplexMatrix unmixing = factors.unmixing.topLeftCorner(rank, kept);
  ComplexMatrix middle = complex_product(complex_product(unmixing, balanced), unmixing.transpose());
  middle = (0.5 * (middle + middle.transpose())).eval();
  ComplexMatrix inverse = inverse_of(middle, 0);
  if (!(inverse.norm() < 1 / singular_shift)) inverse = inverse_of(middle, singular_shift);
  factors.inverse.topLeftCorner(rank, rank) = 0.5 * (inverse + inverse.transpose());
  return factors;
}

double Body::bytes() const {
  const std::lock_guard lock(mutex_);
  double entries = double(scaled_.size());
  for (const auto& [top, factors] : factors_) entries += 2.0 * double(factors.inverse.size());
  return sizeof(Complex) * entries + 4.0 * sizeof(Wide) * order();
}

Harmonics Body::scattered(const Harmonics& exciting) const {
  return harmonics_of(scaled_.lazyProduct(scaled_channels(exciting)), sizes_);
}

Harmonics Body::exciting(const Harmonics& outgoing) const {
  const BodyFactors& own = factors(outgoing.top());
  WideVector unweighting = reciprocals(weights_);
  unweighting.resize(outgoing.top() + 1);
  const Eigen::VectorXcd unknowns = own.unmixing.lazyProduct(channels_of(outgoing, unweighting));
  const Eigen::VectorXcd felt = own.inverse.lazyProduct(unknowns);
  return harmonics_of(own.unmixing.transpose().lazyProduct(felt), unweighting);
}

bool Body::is_faint() const { return scaled_.cwiseAbs().maxCoeff() < faint_entry; }

std::vector<NearValue> Body::near_field(const Harmonics&, std::span<const Point> points,
                                        int) const {
  return std::vector<NearValue>(points.size());
}

WideVector Body::mean_excess(double r, int top) const {
  WideVector excess = bessel_j(k_ * r, top);
  for (Wide& value : excess) value = -value;
  return excess;
}

}  // namespace meanwave
