#include "meanwave/solvers/standing_waves.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/solvers/cost.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The diagonal of (i − K)⁻¹ K, for the modes up to `modes`.
ComplexVector radiating_diagonal(const RealMatrix& standing_form, int modes) {
  const int all_modes = int(standing_form.rows()) / 2;
  ComplexMatrix matrix = -standing_form;
  matrix.diagonal().array() += imaginary_unit;
  SymmetricSystem<double> system;
  system.resize(int(matrix.rows()), 0, /*clear=*/true);
  system.factor([&] { system.set_columns(matrix); });
  ComplexVector diagonal;
  for (int side = 0; side < border_rows(modes); ++side) {
    const int row = simd::row_among_modes(side, modes, all_modes);
    diagonal.push_back(system.solve(standing_form.col(row))[row]);
  }
  return diagonal;
}

}  // namespace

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

void StandingSystem::factor(const Configuration& configuration, const Request& request) {
  if (batch_.select(configuration, request.modes)) return;
  modes_ = request.modes;
  const int all_modes = std::max(modes_, fidelity_.standing_modes),
            width = equations_->channels_up_to(fidelity_.order);
  require_dense_room(configuration.size(), width, border_rows(all_modes), fidelity_);
  equations_->load(configuration, {.highest = fidelity_.order, .threads = request.threads});
  const auto assembler_of = [&](auto& matrix) {
    matrix.resize(configuration.size() * width, border_rows(all_modes), /*clear=*/false);
    return [&] {
      equations_->assemble(matrix, all_modes, request.threads);
      matrix.keep_imaginary_part();
    };
  };
  is_single_ = single_.try_to_factor(assembler_of(single_), request.threads);
  if (!is_single_) double_.factor(assembler_of(double_), request.threads);
}

ComplexMatrix StandingSystem::form() const {
  fail<std::logic_error>("standing waves give only the diagonal of the form");
}

const ComplexVector& StandingSystem::form_diagonal(int order) {
  if (batch_.has_selection()) return batch_.diagonal(order);
  const int unknowns = equations_->configuration().size() * equations_->channels_up_to(order);
  return diagonal_ = radiating_diagonal(
             is_single_ ? single_.real_border_form(unknowns) : double_.real_border_form(unknowns),
             modes_);
}

}  // namespace meanwave
