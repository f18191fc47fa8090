#include "meanwave/equations/row_table.hpp"

#include <span>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/quadrature.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {
namespace {

/// A square's side starts at this over |k|, and is at most this share of the period. So many terms
/// beyond those that propagate then give 1e-12.
constexpr double square_phase = 3, square_share = 0.08;
constexpr int square_terms = 9;
/// With this loss over a period, a few images do, summed down to the second number.
constexpr double lossy_period = 8, image_nepers = 36;
/// The path passes the poles of the geometric series where the integrand has grown by e to this.
constexpr double path_nepers = 4, path_phase = 14;
/// So large a sum belongs to an order that long waves leave without weight.
constexpr double largest_sum = 1e280;

/// The half of the path from τ = 0, in the angle from the row's direction. The rest is its
/// opposite.
ComplexVector path_corners(Complex k, double period, double width, int top) {
  const double size = std::abs(k), drop = std::min(0.4, path_nepers / (size * width + top));
  const double end = std::max(pi / 2 - std::arg(k), drop);
  const double panel = std::min(1.5 * drop, path_phase / (size * (1.5 * period + width) + top));
  ComplexVector corners{0};
  for (const double s : graded_edges(drop / 256, drop, panel, 2)) corners.push_back({s, -s});
  for (const double s : graded_edges(drop, end + 1e-12, panel)) corners.push_back({s, -drop});
  for (double s = drop; size * period / 2 * std::sinh(s) < 3 * top + 50;) {
    s += std::min(s, path_phase / (top + size * (width + period) * std::cosh(s)));
    corners.push_back({end + 1e-12, -s});
  }
  return corners;
}

int terms_for(Complex k, double side) {
  return significant_orders(std::abs(k) * side / std::numbers::sqrt2) + square_terms;
}

/// Larger squares make the table cheaper, and each pair of particles dearer.
double square_side(Complex k, double period, double width, int count) {
  const double largest = std::min(square_share * period, square_phase / std::abs(k.imag()));
  const double nodes = 400 + 4 * std::abs(k) * (1.5 * period + width);
  const auto cost = [&](double side) {
    return terms_for(k, side) * (nodes * (width / side + 1) * period / side + square(count));
  };
  double side = std::min(square_phase / std::abs(k), largest);
  while (1.3 * side <= largest && cost(1.3 * side) < cost(side)) side *= 1.3;
  return side;
}

/// Visits e^{first + j·step} for each j below `count`. The product starts afresh now and then, so
/// that what has underflowed or overflowed does not spread.
void for_each_exponential(Complex first, Complex step, int count, auto&& visit) {
  constexpr int run = 16;
  const Complex factor = std::exp(step);
  Complex value;
  for (int j = 0; j < count; ++j, value *= factor) {
    if (j % run == 0) value = std::exp(first + double(j) * step);
    visit(j, value);
  }
}

}  // namespace

RowTable::RowTable(Complex k, double period, double sign, double width, int order, int count)
    : k_(k), period_(period), sign_(sign), width_(width) {
  const double side = square_side(k, period, width, count);
  terms_ = terms_for(k, side);
  top_ = 2 * order + terms_;
  require_memory(32.0 * (width / side + 1) * (period / side + 1) * (2 * top_ + 1),
                 "the lattice sums", "make the period or the slab smaller");
  columns_ = int(std::ceil(width / side)), rows_ = int(std::ceil(period / side));
  side_ = {width / columns_, period / rows_};
  ComplexMatrix sums = k.imag() * period > lossy_period ? by_images() : by_integral();
  sums = (sums.array().abs() < largest_sum).select(sums, 0);
  table_.resize(2 * sums.rows(), sums.cols());
  table_ << sums.real(), sums.imag();
}

ComplexMatrix RowTable::by_images() const {
  ComplexMatrix sums = ComplexMatrix::Zero(2 * top_ + 1, columns_ * rows_);
  const int last = int(image_nepers / (k_.imag() * period_) + 0.5);
  for (int cell = 0; cell < sums.cols(); ++cell) {
    check_interrupt();
    for (int j = -last; j <= last; ++j) {
      if (j == 0) continue;
      const Harmonics waves = outgoing_waves(k_, centre_of(cell) - Point{0, j * period_}, top_);
      for (int l = -top_; l <= top_; ++l)
        sums(l + top_, cell) += (j % 2 ? sign_ : 1) * waves[l].value();
    }
  }
  return sums;
}

// The images below are integrated. Those above are their mirror image: R_l(x, −y) = (−1)ˡ R₋ₗ(x,
// y).
ComplexMatrix RowTable::by_integral() const {
  static const Quadrature rule = gauss_rule({0, 1}, 16);
  const ComplexVector corners = path_corners(k_, period_, width_, top_);
  const int nodes = 2 * rule.size();
  ComplexMatrix below = ComplexMatrix::Zero(2 * top_ + 1, columns_ * rows_);
  ComplexMatrix weights(below.rows(), nodes), waves(nodes, below.cols());
  Eigen::VectorXcd across(columns_);
  for (int panel = 1; panel < length(corners); ++panel) {
    check_interrupt();
    const Complex step = corners[panel] - corners[panel - 1];
    for (int i = 0; i < nodes; ++i) {
      const Complex tau = alternating(i) * (corners[panel - 1] + step * rule.nodes[i / 2]);
      const Complex along = imaginary_unit * k_ * std::cos(tau),
                    sideways = -imaginary_unit * k_ * std::sin(tau);
      const Complex series =
          step * rule.weights[i / 2] / pi * sign_ / (1.0 - sign_ * std::exp(along * period_));
      for (const int way : {1, -1}) {
        for_each_exponential(
            along * (period_ / 2), Complex(0, way) * tau, top_ + 1,
            [&](int l, Complex value) { weights(top_ + way * l, i) = series * value; });
      }
      for_each_exponential(sideways * (side_.x / 2), sideways * side_.x, columns_,
                           [&](int column, Complex value) { across[column] = value; });
      for_each_exponential(
          along * (side_.y / 2), along * side_.y, rows_, [&](int row, Complex value) {
            waves.row(i).segment(row * columns_, columns_) = value * across.transpose();
          });
    }
    add_complex_product(below, 1, weights, waves);
  }
  ComplexMatrix sums = below;
  for (int cell = 0; cell < sums.cols(); ++cell) {
    const int mirrored = (rows_ - 1 - cell / columns_) * columns_ + cell % columns_;
    for (int l = -top_; l <= top_; ++l)
      sums(l + top_, cell) += alternating(l) * below(top_ - l, mirrored);
  }
  return sums;
}

struct RowTable::Workspace {
  RealVector ladder, waves, sums;
  ComplexVector cosines, sines;  ///< C_l and S_l of simd/assembly_kernel.hpp, from l = −top
};

void RowTable::evaluate(Point offset, int top, Workspace& workspace) const {
  auto& [ladder, waves, sums, cosines, sines] = workspace;
  const double turns = offset.y > period_ / 2 ? 1 : offset.y < -period_ / 2 ? -1 : 0;
  const double flip = offset.x < 0 ? -1 : 1;  // R_l(−r) = (−1)ˡ R_l(r)
  offset = {flip * offset.x, flip * (offset.y - turns * period_)};
  const int cell = std::clamp(int((offset.y + period_ / 2) / side_.y), 0, rows_ - 1) * columns_ +
                   std::min(int(offset.x / side_.x), columns_ - 1);
  const Point shift = offset - centre_of(cell);

  const int count = 2 * terms_ + 1, size = round_up(2 * top + 1, simd::row_padding);
  ladder.resize(terms_ + 1), waves.resize(3 * count), sums.assign(2 * size, 0);
  const WideVector lossy = k_.imag() == 0 ? WideVector() : bessel_j(k_ * shift.length(), terms_);
  if (lossy.empty()) bessel_j(k_.real() * shift.length(), terms_, ladder.data());
  const Complex direction = shift.direction();
  Complex turn = 1;
  for (int m = 0; m <= terms_; ++m, turn *= direction) {
    const Complex radial = lossy.empty() ? ladder[m] : lossy[m].value();
    for (const auto& [at, wave] :
         {std::pair(terms_ - m, radial * turn),
          std::pair(terms_ + m, alternating(m) * radial * std::conj(turn))})
      waves[at] = -wave.real(), waves[count + at] = -wave.imag(),
      waves[2 * count + at] = wave.imag();
  }
  // Σ R_{l−m} Vₘ, as four real Hankel products. Rows beyond 2·top read on into the table, unused.
  const double *real = &table_(top_ - top - terms_, cell), *imag = real + 2 * top_ + 1;
  const int rows = cell + 1 < table_.cols() ? size : 2 * top + 1;
  const auto subtract = simd::kernels().subtract_columns;
  subtract(rows, count, real, 1, &waves[0], 1, &sums[0]);
  subtract(rows, count, imag, 1, &waves[2 * count], 1, &sums[0]);
  subtract(rows, count, real, 1, &waves[count], 1, &sums[size]);
  subtract(rows, count, imag, 1, &waves[0], 1, &sums[size]);

  cosines.resize(2 * top + 1), sines.resize(2 * top + 1);
  for (int l = -top; l <= top; ++l) {
    const double factor = (turns == 0 ? 0.5 : 0.5 * sign_) * (l % 2 ? flip : 1);
    const Complex up{sums[top + l], sums[size + top + l]},
        down = alternating(l) * Complex{sums[top - l], sums[size + top - l]};
    cosines[top + l] = factor * (up + down);
    sines[top + l] = factor * Complex{(up - down).imag(), (down - up).real()};
  }
}

void RowTable::add_to(const simd::Block& block, int from, int to) const {
  const auto strengths_of = [](const simd::Sites& sites, int site, RealVector& strengths) {
    strengths.resize(sites.orders[site] + 1);
    double scale = 1;
    for (int n = 0; n < length(strengths); scale *= sites.half_radius[site] / ++n)
      strengths[n] = scale * sites.weight[n * sites.stride + site];
  };
  const simd::Sites &rows = block.rows, &columns = block.columns;
  const double unit = 1 / std::abs(k_);
  thread_local Workspace workspace;
  thread_local RealVector of_row, of_column;
  for (int j = from; j < to; ++j) {
    strengths_of(columns, j, of_column);
    for (int i = 0; i < rows.count; ++i) {
      const int top = rows.orders[i] + columns.orders[j];
      strengths_of(rows, i, of_row);
      evaluate({unit * (rows.x[i] - columns.x[j]), unit * (rows.y[i] - columns.y[j])}, top,
               workspace);
      for (const auto& column : std::span(columns.unknowns + columns.starts[j],
                                          columns.unknowns + columns.starts[j + 1])) {
        const int m = order_of_channel(column.channel);
        const bool from_sine = column.channel == 2 * m && m > 0;
        for (const auto& row :
             std::span(rows.unknowns + rows.starts[i], rows.unknowns + rows.starts[i + 1])) {
          const int n = order_of_channel(row.channel);
          const bool to_sine = row.channel == 2 * n && n > 0;
          const Complex* sums =
              (from_sine == to_sine ? workspace.cosines : workspace.sines).data() + top + m;
          const Complex entry = of_row[n] * of_column[m] *
                                ((to_sine && !from_sine ? -1.0 : 1.0) * sums[-n] +
                                 alternating(n + (to_sine && from_sine)) * sums[n]);
          const Long at = row.index * block.row_step + column.index * block.column_step;
          block.parts[0][at] -= entry.real(), block.parts[1][at] -= entry.imag();
        }
      }
    }
  }
}

}  // namespace meanwave
