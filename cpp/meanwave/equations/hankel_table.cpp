#include "meanwave/equations/hankel_table.hpp"

#include "meanwave/special/bessel.hpp"
#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

void evaluate_directly(const double* phase, double r, double* four) {
  const auto [h0, h1] = hankel_seeds(Complex{phase[0], phase[1]} * r);
  four[0] = h0.real(), four[1] = h0.imag(), four[2] = h1.real(), four[3] = h1.imag();
}

void evaluate_with_excess(const double* phase, double r, double* four) {
  evaluate_directly(phase, r, four);
  const Complex excess = hankel_excess(Complex{phase[0], phase[1]} * r);
  four[2] = excess.real(), four[3] = excess.imag();
}

}  // namespace

template <class Real>
HankelTable<Real>::HankelTable(Complex k, double from, double to, double lookups, HankelPair pair)
    : pair_(pair), phase_(k / std::abs(k)) {
  constexpr double uniform_from = simd::HankelCells<Real>::uniform_from;
  constexpr double smallest = sizeof(Real) == 8 ? 1e-12 : 1e-5;  // coefficients grow as r⁻ᵖ
  from_ = to_ = std::ldexp(1.0, std::ilogb(std::clamp(std::abs(k) * from, smallest, uniform_from)));
  graded_cells_ = 16 * (std::ilogb(uniform_from) - std::ilogb(from_));
  // A cell costs about four direct evaluations, and 50,000 of them fill the cache (18 MB).
  const double most_cells = std::min(lookups / 4, 5e4);
  for (int cell = 0; cell < most_cells && to_ <= std::abs(k) * to; ++cell) {
    const double width = to_ < uniform_from ? std::ldexp(1.0, std::ilogb(to_) - 4) : 0.25;
    add_cell(to_ + width / 2);
    to_ += width;
  }
}

template <class Real>
void HankelTable<Real>::add_cell(double centre) {
  auto [a, b] = hankel_seeds(phase_ * centre);
  Complex previous_a = 0, second = pair_ == HankelPair::plain ? b : hankel_excess(phase_ * centre);
  for (int p = 1; p <= simd::HankelCells<Real>::terms; ++p) {
    coefficients_.insert(coefficients_.end(), {Real(a.real()), Real(a.imag()), Real(second.real()),
                                               Real(second.imag())});
    const Complex next_b = (phase_ * (centre * a + previous_a) / double(p) - b) / centre;
    second = pair_ == HankelPair::plain ? next_b
                                        : phase_ * phase_ * (centre * a + previous_a) / (2.0 * p);
    previous_a = a;
    a = -phase_ * b / double(p);
    b = next_b;
  }
}

template <class Real>
simd::HankelCells<Real> HankelTable<Real>::cells() const {
  return {coefficients_.data(),
          graded_cells_,
          Real(from_),
          Real(to_),
          {phase_.real(), phase_.imag()},
          pair_ == HankelPair::plain ? evaluate_directly : evaluate_with_excess};
}

template class HankelTable<float>;
template class HankelTable<double>;

}  // namespace meanwave
