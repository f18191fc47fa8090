#include "meanwave/solvers/cost.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/solvers/hierarchical_system.hpp"
#include "meanwave/solvers/lane_batch.hpp"

namespace meanwave {
namespace {

/// Seconds on one core of a 2 GHz Xeon. Only their ratios steer a choice.
namespace dense_cost {
constexpr double particle = 1.5e-7, pair = 1.2e-8, unknown = 5e-8, entry = 1e-9, cubed = 2.2e-11;
constexpr double mixed_entry = 1.5e-8, mixed_particle = 3e-6;
constexpr double single_precision_share = 0.55;
}  // namespace dense_cost
namespace lane_cost {
constexpr double particle = 2e-8, pair = 2e-9, entry = 1.5e-10, cubed = 1e-11;
}  // namespace lane_cost
namespace hierarchical_cost {
constexpr double start = 5e-5, digit = 4.5e-6, border_entry = 6e-8, form_entry = 1.2e-10;
constexpr double cubed = 8e-10, second_pass = 1.5;
}  // namespace hierarchical_cost
namespace other_cost {
constexpr double call = 1e-6, control_particle = 1e-8, wall_entry = 2e-8, wall_product = 3e-10;
constexpr double contact_particle = 5e-6, lattice_table = 1e-3;
constexpr double lattice_pair = 4e-7, lattice_entry = 6e-9, hierarchical_lattice_factor = 2;
}  // namespace other_cost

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
double dense_seconds(const SystemSize& size, const Fidelity& fidelity) {
  using namespace dense_cost;
  const double n = unknowns_of(size, fidelity), count = size.count;
  if (fidelity.single_precision && !fidelity.has_contacts && fits_in_a_lane(n)) {
    return n * n * (lane_cost::cubed * (n + 6 * size.modes) + lane_cost::entry) +
           count * (lane_cost::pair * count + lane_cost::particle);
  }
  const double factorisation =
      n * n * (cubed * (n + 6 * size.wave_types * size.modes) + entry) + unknown * n;
  const double share = fidelity.single_precision ? single_precision_share : 1;
  return share * (factorisation + pair * count * count) + particle * count +
         (size.is_round ? 0 : mixed_entry * n * n + mixed_particle * count);
}

double hierarchical_seconds(const SystemSize& size, const Fidelity& fidelity) {
  using namespace hierarchical_cost;
  const double unknowns = unknowns_of(size, fidelity);
  const double digits = digits_of(fidelity.tolerance), border = border_of(size);
  const double leaf = std::min(unknowns, 400.0) / 400;  // a single box is solved as a dense one
  const double lower_levels =
      unknowns * (digits * digit * leaf + border * (border_entry + border * form_entry));
  const double upper_levels = leaf * cubed * std::pow(largest_box(size, fidelity), 3);
  return start + (digits > 7 ? second_pass : 1) * (lower_levels + upper_levels);
}

std::string whole(double number) { return std::to_string(std::llround(number)); }

void require_hierarchical_room(const SystemSize& size, const Fidelity& fidelity,
                               bool with_solutions) {
  const double unknowns = unknowns_of(size, fidelity);
  const double border = border_of(size), box = largest_box(size, fidelity);
  const double skeleton = 12 * size.wave_types * digits_of(fidelity.tolerance) + border;
  const double factors = with_solutions ? 2 * (3 * skeleton + box / 10) : 0;
  const double bytes =
      sizeof(Complex) * (unknowns * (skeleton + factors) + 12 * square(box) + 10 * square(border));
  if (is_negligible(bytes)) return;
  require_memory(
      bytes,
      "the hierarchical solve of " + whole(size.count) + " particles (" + whole(unknowns) +
          " unknowns)" + (size.modes == no_modes ? "" : " with modes up to " + whole(size.modes)),
      border > box / 2 ? "lower `modes`"
                       : "loosen `tolerance`, lower the order, or make the problem smaller");
}

}  // namespace

double SystemSize::seconds(const Fidelity& fidelity) const {
  using namespace other_cost;
  if (fidelity.order == Fidelity::control) return control_particle * count;
  const double unknowns = unknowns_of(*this, fidelity), rows = has_wall ? border_of(*this) : 0;
  const double others = call + (fidelity.has_contacts ? contact_particle * count : 0) +
                        square(rows) * (wall_entry + wall_product * (unknowns + rows / 10));
  if (fidelity.is_hierarchical()) {
    return (is_periodic ? hierarchical_lattice_factor : 1) *
           (others + hierarchical_seconds(*this, fidelity));
  }
  const double lattice = (lattice_pair * square(count) + lattice_entry * square(unknowns)) / 2;
  return others + dense_seconds(*this, fidelity) + (is_periodic ? lattice_table + lattice : 0);
}

Fidelity SystemSize::faster(int order, double tolerance, Solver solver,
                            double dense_preference) const {
  const Fidelity dense{order}, hierarchical{order, false, tolerance};
  if (count == 0 || solver == Solver::dense) return dense;
  if (solver == Solver::hierarchical) return hierarchical;
  return seconds(dense) < dense_preference * seconds(hierarchical) ? dense : hierarchical;
}

void SystemSize::require_room(const Fidelity& fidelity, bool with_solutions) const {
  if (fidelity.order == Fidelity::control) return;
  if (fidelity.is_hierarchical()) return require_hierarchical_room(*this, fidelity, with_solutions);
  require_dense_room(count, wave_types * (2 * fidelity.order + 1), border_of(*this), fidelity);
}

void require_dense_room(double count, int width, int border, const Fidelity& fidelity) {
  const double unknowns = count * width;
  const double t_matrix = 3 * sizeof(Complex) * square(border);  // with its changes of basis
  const double bytes =
      SymmetricSystem<double>::bytes(unknowns, border) / (fidelity.single_precision ? 2 : 1) +
      t_matrix;
  if (is_negligible(bytes)) return;
  const std::string purpose =
      "the Foldy-Lax system of " + whole(count) + " particles at order " + whole(fidelity.order);
  if (border > unknowns)
    require_memory(bytes, purpose + " with modes up to " + whole(border / 2), "lower `modes`");
  require_memory(bytes, purpose + " (" + whole(unknowns) + " unknowns)");
}

}  // namespace meanwave
