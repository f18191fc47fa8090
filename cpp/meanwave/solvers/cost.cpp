#include "meanwave/solvers/cost.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/solvers/hierarchical_memory.hpp"
#include "meanwave/solvers/hierarchical_system.hpp"
#include "meanwave/solvers/lane_batch.hpp"

namespace meanwave {
namespace {

/// LU has twice the work of L D Lᵀ, and its lattice sums add about half as much again.
constexpr double general_solver_factor = 3;

double unknowns_of(const SystemSize& size, const Fidelity& fidelity) {
  const bool is_trimmed = fidelity.is_hierarchical() && size.mean_order >= 0;
  return size.wave_types * size.count * (2 * (is_trimmed ? size.mean_order : fidelity.order) + 1);
}

int border_of(const SystemSize& size) { return size.wave_types * border_rows(size.modes); }

/// Skeletons grow about in proportion to the digits.
double digits_of(double tolerance) { return std::max(-std::log10(threshold_for(tolerance)), 1.0); }

/// The unknowns of the largest box: those along its edge, and the waves that cross it.
double largest_box(const SystemSize& size, const Fidelity& fidelity) {
  const double unknowns = unknowns_of(size, fidelity), digits = digits_of(fidelity.tolerance);
  const double edge = std::sqrt(size.count) * std::min(unknowns / std::max(size.count, 1.0),
                                                       1.5 * size.wave_types * digits);
  return std::min(unknowns, 0.7 * edge + size.wave_types * (5 * size.kr + 30 * digits));
}

// Each of the 2·modes border rows costs three times a row of the triangle.
double dense_seconds(const SystemSize& size, const Fidelity& fidelity, const Costs& costs) {
  const double n = unknowns_of(size, fidelity), count = size.count;
  const int modes = std::max(size.modes, fidelity.standing_modes);
  const double cubes =
      (n + 6 * size.wave_types * modes) * (fidelity.has_standing_waves() ? costs.real_share : 1);
  const double radiation = fidelity.has_standing_waves() ? std::pow(border_rows(modes), 3) : 0;
  if (fidelity.single_precision && !fidelity.has_contacts && fits_in_a_lane(n, fidelity)) {
    return n * n * (costs.lane_cube * cubes + costs.lane_entry) +
           count * (costs.lane_pair * count + costs.lane_particle) +
           costs.lane_radiation_cube * radiation * (fidelity.order + 1);
  }
  const double factorisation =
      n * n * (costs.dense_cube * cubes + costs.dense_entry) + costs.dense_unknown * n;
  const double share = fidelity.single_precision ? costs.single_precision_share : 1;
  return share * (factorisation + costs.dense_pair * count * count) + costs.dense_particle * count +
         costs.radiation_cube * radiation +
         (size.is_round ? 0 : costs.shaped_entry * n * n + costs.shaped_particle * count);
}

double hierarchical_seconds(const SystemSize& size, const Fidelity& fidelity, const Costs& costs) {
  const double unknowns = unknowns_of(size, fidelity);
  const double digits = digits_of(fidelity.tolerance), border = border_of(size);
  const double leaf = std::min(unknowns, 400.0) / 400;  // a single box is solved as a dense one
  const double lower_levels =
      unknowns * (digits * costs.hierarchical_digit * leaf +
                  border * (costs.hierarchical_side + border * costs.hierarchical_form));
  const double upper_levels =
      leaf * costs.hierarchical_cube * std::pow(largest_box(size, fidelity), 3);
  return costs.hierarchical_start +
         (digits > 7 ? costs.second_pass_factor : 1) * (lower_levels + upper_levels);
}

std::string whole(double number) { return std::to_string(std::llround(number)); }

/// A forecast for typical particles that fill a square at unit spacing.
SkeletonForecast usual_skeletons(const SystemSize& size, const Fidelity& fidelity,
                                 double threshold) {
  const double side = std::sqrt(std::max(size.count, 1.0));
  SkeletonForecast forecast{.particles = size.count,
                            .unknowns = unknowns_of(size, fidelity),
                            .perimeters = {4 * side},
                            .wave_density = wave_density(2 * size.kr / side, size.wave_types),
                            .near_density = usual_near_density(threshold, size.wave_types),
                            .is_periodic = size.is_periodic};
  for (int level = 1; std::ldexp(leaf_unknowns, level - 1) < forecast.unknowns && level < 30;
       ++level)
    forecast.perimeters.push_back(4 * side * std::exp2(level / 2.0));
  return forecast;
}

}  // namespace

double SystemSize::seconds(const Fidelity& fidelity, const Costs& costs) const {
  if (fidelity.order == Fidelity::control) return costs.control_particle * count;
  const double unknowns = unknowns_of(*this, fidelity), rows = has_wall ? border_of(*this) : 0;
  const double width = wave_types * (2 * fidelity.order + 1);
  const double others =
      costs.call + (fidelity.has_contacts ? costs.contact_particle * count : 0) +
      square(rows) * (costs.wall_entry + costs.wall_product * (unknowns + rows / 10)) +
      costs.contact_entry * contacts * wave_types * square(width);
  if (fidelity.is_hierarchical() && is_symmetric) {
    return (is_periodic ? costs.hierarchical_lattice_factor : 1) *
           (others + hierarchical_seconds(*this, fidelity, costs));
  }
  const double lattice =
      (costs.lattice_pair * square(count) + costs.lattice_entry * square(unknowns)) / 2;
  return others +
         (is_symmetric ? 1 : general_solver_factor) * dense_seconds(*this, fidelity, costs) +
         (is_periodic ? costs.lattice_table + lattice : 0);
}

std::optional<double> SystemSize::seconds_as_one_box(const Fidelity& fidelity,
                                                     const Costs& costs) const {
  if (unknowns_of(*this, fidelity) > leaf_unknowns || has_wall || is_periodic) return {};
  // Its general assembly takes about as long again as the dense solver does.
  return costs.hierarchical_start + 2 * dense_seconds(*this, fidelity, costs);
}

double SystemSize::field_seconds(int order, double values, const Costs& costs) const {
  return (count + 1) * (costs.field_particle + costs.field_term * (order + 3) * values);
}

Fidelity SystemSize::faster(int order, double tolerance, Solver solver,
                            double dense_preference) const {
  const Fidelity dense{order}, hierarchical{order, false, tolerance};
  if (count == 0 || !is_symmetric || solver == Solver::dense) return dense;
  if (solver == Solver::hierarchical) return hierarchical;
  return seconds(dense) < dense_preference * seconds(hierarchical) ? dense : hierarchical;
}

void SystemSize::require_room(const Fidelity& fidelity, bool with_solutions) const {
  if (fidelity.order == Fidelity::control) return;
  if (fidelity.is_hierarchical()) {
    const double threshold =
        (with_solutions ? field_threshold_for : threshold_for)(fidelity.tolerance);
    return usual_skeletons(*this, fidelity, threshold)
        .require_room(border_of(*this), {threshold, 1, with_solutions});
  }
  require_dense_room(count, wave_types * (2 * fidelity.order + 1),
                     std::max(border_of(*this), 2 * fidelity.standing_modes), fidelity);
}

void require_dense_room(double count, int width, int border, const Fidelity& fidelity) {
  const double unknowns = count * width;
  const double t_matrix = 3 * sizeof(Complex) * square(border);  // with its changes of basis
  // Standing waves may need a matrix in each precision.
  const double matrices = fidelity.has_standing_waves() ? 1.5 : fidelity.single_precision ? 0.5 : 1;
  const double bytes = matrices * SymmetricSystem<double>::bytes(unknowns, border) + t_matrix;
  if (is_negligible(bytes)) return;
  const std::string purpose =
      "the Foldy-Lax system of " + whole(count) + " particles at order " + whole(fidelity.order);
  if (border > unknowns)
    require_memory(bytes, purpose + " with modes up to " + whole(border / 2), to_lower("modes"));
  require_memory(bytes, purpose + " (" + whole(unknowns) + " unknowns)");
}

}  // namespace meanwave
