#include "meanwave/equations/bloch.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

Setting without_symmetry(Setting setting) {
  setting.is_symmetric = false;
  return setting;
}

}  // namespace

double scale_of_sums(const Scene& scene, const Configuration& configuration) {
  if (!scene.radii.empty()) return std::ranges::max(scene.radii);
  return std::min(0.1 * configuration.periods()[0].length(), 1 / scene.host.largest_wavenumber());
}

BlochEquations::BlochEquations(const Scene& scene, Wavevector bloch, double tolerance)
    : Equations(without_symmetry(FoldyLax(scene).setting())),
      scene_(scene),
      plain_(scene),
      bloch_(bloch),
      tolerance_(tolerance) {}

void BlochEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  plain_.load(configuration, {orders.highest});
  order_ = orders.highest;
  const Medium& host = scene_.host;
  const double scale = scale_of_sums(scene_, configuration);
  sums_.emplace(
      host, configuration,
      LatticeSums::Needs{bloch_, scale, 2 * order_, tolerance_, LatticeSums::Use::solving});

  std::vector<std::array<Complex, 2>> rises{{1, 1}};  // (−1)ⁿ ((kL)ⁿ/n!)²
  for (int n = 1; n <= order_; ++n) {
    const Complex p = host.wavenumber * (scale / n), s = host.shear_wavenumber * (scale / n);
    rises.push_back({-rises.back()[0] * p * p, -rises.back()[1] * s * s});
  }
  const RealVector binomials = binomial_table(order_);
  factors_.clear(), factors_.reserve(binomials.size() / 2);
  for (int m = 0; m <= order_; ++m) {
    for (int n = 0; n <= order_; ++n) {
      const auto [least, most] = std::minmax(n, m);
      const double* binomial = &binomials[2 * (most * (order_ + 1) + least)];
      const double sign = -alternating(n), low = sign * binomial[1];
      factors_.push_back({{low * rises[least][0], low * rises[least][1]}, sign * binomial[0]});
    }
  }

  shares_.clear();
  for (const Response& response : scene_.responses) {
    const double radius = response.particle().radius();
    const WideVector scales = wave_scales(host.wavenumber * radius, order_);
    double power = 1;
    for (int n = 0; n <= order_; ++n, power *= radius / (2 * scale)) {
      const double weight = n == 0 ? std::sqrt(0.5) : power;
      if (!host.is_solid())
        shares_.push_back({weight * (response.weights(pressure_wave)[n] / scales[n]).value()});
      for (int unknown = 0; host.is_solid() && unknown < 2; ++unknown)
        shares_.push_back(
            {weight * response.shares(n)(0, unknown), weight * response.shares(n)(1, unknown)});
    }
  }
}

template <int Types>
void BlochEquations::couple(int target, int source, const Complex* parts,
                            Eigen::Ref<ComplexMatrix> block) const {
  const int side = order_ + 1, second_ladder = 2 * (2 * order_ + 1);
  const Shares* rows = &shares_[configuration().kinds[target] * side * Types];
  const Shares* columns = &shares_[configuration().kinds[source] * side * Types];
  for (int column = 0; column < side * Types; ++column) {
    const auto [m1, m2] = columns[column];
    const int m = column / Types, sent = column % Types;
    for (int row = 0; row < side * Types; ++row) {
      const auto [n1, n2] = rows[row];
      const int n = row / Types, felt = row % Types;
      const Factors& factors = factors_[m * side + n];
      // Each has its sum with the cosine, and then that with the sine.
      Complex low[2], high[2];
      for (const int part : {0, 1}) {
        const Complex *lower = parts + 2 * std::abs(n - m) + part,
                      *upper = parts + 2 * (n + m) + part;
        if constexpr (Types == 1) {
          low[part] = n1 * m1 * factors.low[0] * *lower;
          high[part] = n1 * m1 * factors.high * *upper;
        } else {
          low[part] = (n1 + n2) * (m1 + m2) * factors.low[0] * *lower +
                      n2 * m2 * factors.low[1] * (*lower - lower[second_ladder]);
          high[part] =
              factors.high * ((n1 * (m1 + m2) + n2 * m1) * *upper + n2 * m2 * upper[second_ladder]);
        }
      }
      if (n < m) low[1] = -low[1];
      const Complex entries[2][2] = {{low[0] + high[0], high[1] - low[1]},
                                     {low[1] + high[1], low[0] - high[0]}};
      for (int from = m > 0 ? 0 : sent; from <= (m > 0 ? 1 : sent); ++from) {
        for (int to = n > 0 ? 0 : felt; to <= (n > 0 ? 1 : felt); ++to)
          block(channel_of(Types, n, felt, to), channel_of(Types, m, sent, from)) =
              entries[to][from];
      }
    }
  }
}

void BlochEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                           Eigen::Ref<ComplexMatrix> block, Precision) const {
  if (rows.empty() || columns.empty()) return;
  const int size = width(0), types = setting().wave_types;
  const LatticeSums::Range targets{rows[0].particle, length(rows) / size},
      sources{columns[0].particle, length(columns) / size};
  const ComplexMatrix sums = sums_->between(targets, sources);
  ComplexVector parts(2 * sums_->slots());
  for (int j = 0; j < sources.count; ++j) {
    for (int i = 0; i < targets.count; ++i) {
      const Complex* own = &sums(j * sums_->slots(), i);
      Complex* part = parts.data();
      for (int ladder = 0; ladder < types; ++ladder) {
        for (int l = 0; l <= 2 * order_; ++l) {
          const Complex up = own[sums_->slot(ladder, l)], down = own[sums_->slot(ladder, -l)];
          *part++ = 0.5 * (up + down);
          *part++ = 0.5 * Complex{(up - down).imag(), (down - up).real()};
        }
      }
      auto pair = block.block(i * size, j * size, size, size);
      types == 1 ? couple<1>(targets.first + i, sources.first + j, parts.data(), pair)
                 : couple<2>(targets.first + i, sources.first + j, parts.data(), pair);
    }
  }
  if (setting().is_round) return;
  for (int j = 0; j < sources.count; ++j) mix(sources.first + j, block.middleCols(j * size, size));
  for (int i = 0; i < targets.count; ++i) {
    ComplexMatrix turned = block.middleRows(i * size, size).transpose();
    mix(targets.first + i, turned);
    block.middleRows(i * size, size) = turned.transpose();
  }
}

void BlochEquations::write_free_waves(ComplexMatrix& whole) const {
  const std::vector<FreeWave>& free_waves = sums_->free_waves();
  const int spare = length(free_waves), size = int(whole.rows()) - spare;
  if (spare == 0) return;
  std::vector<PlaneWave> waves(free_waves.begin(), free_waves.end());
  for (const FreeWave& wave : free_waves) waves.push_back(wave.reversed());
  const ComplexMatrix sides = whole_sides(*this, plane_wave_border(scene_, configuration(), waves));
  whole.bottomRightCorner(spare, spare).setZero();
  for (int w = 0; w < spare; ++w) {
    const Complex root = -imaginary_unit * std::sqrt(free_waves[w].strength);
    whole.col(size + w).head(size) = root * sides.col(w).head(size);
    whole.row(size + w).head(size) = root * sides.col(spare + w).head(size);
    whole(size + w, size + w) = -imaginary_unit * free_waves[w].detuning;
  }
}

RealMatrix BlochEquations::couplings(std::span<const Unknown>, const Outside&, Precision) const {
  fail<std::logic_error>("equations with a Bloch phase cannot be compressed");
}

}  // namespace meanwave
