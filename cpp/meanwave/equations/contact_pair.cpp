#include "meanwave/equations/contact_pair.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {
namespace {

/// A pair's orders go on until they carry this share of what the first eliminated one does.
constexpr double pair_tail = 1e-2;
/// The table's nodes are even in the root of the gap, as μ is. Four of them give a cubic.
constexpr int gap_nodes = 48, stencil = 4;

}  // namespace

int finest_contact_order(int order, double depth) {
  const double needed = order + std::ceil(-std::log(pair_tail) / (2 * depth));
  return int(std::min<double>({needed, 4.0 * order + 16, largest_order}));
}

void PairSolver::factor(const ContactPair& pair) {
  pair_.clear();
  std::vector<Unknown> unknowns[2];
  for (const int side : {0, 1}) {
    pair_.add(side == 0 ? Point{} : pair.offset, pair.kinds[side]);
    low_[side] = equations_->channels_up_to(pair.low[side]);
    high_[side] = equations_->channels_up_to(pair.high[side]) - low_[side];
    for (int c = 0; c < low_[side] + high_[side]; ++c) unknowns[side].push_back({side, c});
  }
  equations_->load(pair_, {std::ranges::max(pair.high)});
  coupling_.resize(length(unknowns[0]), length(unknowns[1]));
  equations_->write(unknowns[0], unknowns[1], coupling_, {});
  system_.resize(high_[0] + high_[1], low_[0] + low_[1], /*clear=*/true);
  system_.factor([&] { assemble(); });
}

std::array<ComplexMatrix, 2> PairSolver::high_orders(const ComplexMatrix& first,
                                                     const ComplexMatrix& second) const {
  ComplexMatrix driven = ComplexMatrix::Zero(first.cols(), high_[0] + high_[1]);  // a row per side
  add_transposed_product(driven.leftCols(high_[0]), -1, second.transpose(),
                         coupling_.bottomLeftCorner(high_[0], low_[1]));
  add_complex_product(driven.rightCols(high_[1]), -1, first.transpose(),
                      coupling_.topRightCorner(low_[0], high_[1]));
  system_.solve_rows(driven);
  return {driven.leftCols(high_[0]).transpose(), driven.rightCols(high_[1]).transpose()};
}

// The high orders are the matrix, and their couplings to the low ones are its border.
void PairSolver::assemble() {
  const int types = equations_->setting().wave_types;
  for (const int side : {0, 1}) {
    own_.setZero(equations_->width(side), equations_->width(side));
    equations_->add_own(side, own_);
    const int first = side * high_[0], low = low_[side];
    for (int j = 0; j < high_[side]; ++j) {
      for (int i = j; i < std::min(j + 2 * types, high_[side]); ++i)  // orders do not mix
        system_.set(first + i, first + j, own_(low + i, low + j));
    }
  }
  for (int j = 0; j < high_[1]; ++j) {
    for (int i = 0; i < high_[0]; ++i)
      system_.set(high_[0] + j, i, coupling_(low_[0] + i, low_[1] + j));
    for (int i = 0; i < low_[0]; ++i)
      system_.set_border(i, high_[0] + j, coupling_(i, low_[1] + j));
  }
  for (int j = 0; j < low_[1]; ++j) {
    for (int i = 0; i < high_[0]; ++i)
      system_.set_border(low_[0] + j, i, coupling_(low_[0] + i, j));
  }
}

ContactTable::ContactTable(const Scene& fine, int order)
    : wave_types_(fine.host.wave_types()), order_(order), radii_(fine.radii) {
  PairSolver solver(fine);
  for (int s = 0; s < length(radii_); ++s) {
    for (int t = 0; t < length(radii_); ++t) {
      check_interrupt();
      for (int node = 0; node < gap_nodes; ++node) {
        const double gap = std::min(radii_[s], radii_[t]) * square(node / (gap_nodes - 1.0));
        solver.factor(
            {{s, t}, {radii_[s] + radii_[t] + gap, 0}, {order, order}, {fine.order, fine.order}});
        forms_.push_back(solver.form());
      }
    }
  }
}

ComplexMatrix ContactTable::form(const ContactPair& pair) const {
  const auto [s, t] = pair.kinds;
  const double gap = std::max(pair.offset.length() - radii_[s] - radii_[t], 0.0);
  const double place = (gap_nodes - 1) * std::sqrt(gap / std::min(radii_[s], radii_[t]));
  const int first = std::clamp(int(place) - 1, 0, gap_nodes - stencil),
            width = wave_types_ * (2 * order_ + 1);
  ComplexMatrix form = ComplexMatrix::Zero(2 * width, 2 * width);
  for (int i = first; i < first + stencil; ++i) {
    double weight = 1;
    for (int j = first; j < first + stencil; ++j) weight *= j == i ? 1 : (place - j) / (i - j);
    form += weight * forms_[(s * length(radii_) + t) * gap_nodes + i];
  }
  // The two families of each unknown turn into one another, in the columns and in the rows.
  Complex turn = 1;
  const Complex direction = pair.offset.direction();
  for (int n = 1; n <= order_; ++n) {
    turn *= direction;
    const auto turn_pairs = [&, c = turn.real(), s = turn.imag()](Complex* cosines, Long to_sine,
                                                                  Long step) {
      for (Long i = 0; i < form.rows(); ++i) {
        Complex* x = cosines + i * step;
        const Complex cosine = x[0], sine = x[to_sine];
        x[0] = c * cosine - s * sine, x[to_sine] = s * cosine + c * sine;
      }
    };
    for (int i = 0; i < 2 * wave_types_; ++i) {
      const int cosine = i / wave_types_ * width + channel_of(wave_types_, n, i % wave_types_, 0);
      turn_pairs(&form(0, cosine), form.rows(), 1);
      turn_pairs(&form(cosine, 0), 1, form.rows());
    }
  }
  return form;
}

}  // namespace meanwave
