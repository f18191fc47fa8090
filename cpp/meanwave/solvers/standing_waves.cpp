#include "meanwave/solvers/standing_waves.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

bool suits_standing_waves(const Scene& scene) {
  // Of Re(1/T) = −1, as a share of |1/T|. What is absorbed beyond this, the top level would have to
  // correct in many samples.
  constexpr double largest_loss = 1e-6;
  constexpr double least_pivot = 0.01;  // it is zero where a lone particle resonates
  if (!scene.kernel->as_scalar() || !scene.is_round || !scene.host.is_lossless()) return false;
  for (const Response& response : scene.responses) {
    for (int n = 0; n <= scene.order; ++n) {
      const Complex own = response.own(n)(0, 0);
      if (std::abs(own.real() + std::abs(response.t(n).value())) > largest_loss ||
          std::abs(own.imag()) < least_pivot)
        return false;
    }
  }
  return true;
}

// A mode carries off energy in proportion to J(kR)².
int standing_modes_for(double kr, int modes) {
  constexpr double neglected = 0.01;  // of the weakest mode's J
  const int weakest = std::max(modes, int(std::ceil(kr))),
            top = weakest + 8 + int(3 * std::cbrt(kr));
  const WideVector ladder = bessel_j(kr, top);
  int last = weakest;
  while (last < top && std::abs((ladder[last + 1] / ladder[weakest]).value()) > neglected) ++last;
  return last;
}

ComplexVector radiating_diagonal(const RealMatrix& standing_form, int modes) {
  const int all_modes = int(standing_form.rows()) / 2;
  ComplexMatrix matrix = -standing_form;
  matrix.diagonal().array() += imaginary_unit;
  SymmetricSystem<double> system;
  system.resize(int(matrix.rows()), 0, false);
  system.factor([&] { system.set_columns(matrix); });
  ComplexVector diagonal;
  for (int side = 0; side < border_rows(modes); ++side) {
    const int row =
        side <= modes ? side : side - modes + all_modes;  // the sines follow all the cosines
    diagonal.push_back(system.solve(standing_form.col(row))[row]);
  }
  return diagonal;
}

}  // namespace meanwave
