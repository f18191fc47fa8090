#include "meanwave/cluster/solver.hpp"

#include "meanwave/cluster/orders.hpp"

namespace meanwave {
namespace {

/// Seconds on one core of a 2 GHz Xeon. Only their ratios steer a choice.
namespace dense_cost {
constexpr double particle = 1.5e-7, pair = 1.2e-8, unknown = 5e-8, entry = 1e-9, cubed = 2.2e-11;
constexpr double mixed_entry = 1.5e-8, mixed_particle = 3e-6;
constexpr double single_precision_share = 0.55;
}  // namespace dense_cost
namespace hierarchical_cost {
constexpr double start = 5e-5, digit = 4.5e-6, border_entry = 6e-8, form_entry = 1.2e-10;
constexpr double cubed = 8e-10, second_pass = 1.5;
}  // namespace hierarchical_cost

/// Where waves are not trapped, the error is one to three times the threshold.
constexpr double threshold_share = 0.4, tightest_threshold = 3e-13;
/// A field is not stationary, and resonances multiply its error by up to this much more.
constexpr double field_sensitivity = 25;

/// The error over the threshold, from |x|²/max|T|. The terms of xᵀ δA x add at random in a diffuse
/// field, and in step in a trapped one.
double amplification(double energy) {
  return std::max({1.0, std::sqrt(energy / 16), energy / 200});
}

double threshold_for(double tolerance) {
  return std::max(threshold_share * tolerance, tightest_threshold);
}

/// A solve is repeated if its error is more than this many tolerances.
constexpr double accepted_error = 2;

/// A diffuse wave stays for a time in proportion to the size, whatever scatters it (Blanco and
/// Fournier, 2003). Allowing for that from the start spares a large cluster its second solve.
double first_threshold(double tolerance, double size) {
  constexpr double energy_a_size = 4;
  const double expected = amplification(energy_a_size * size);
  return threshold_for(tolerance * std::min(accepted_error / (threshold_share * expected), 1.0));
}

/// Skeletons grow about in proportion to the digits.
double digits_of(double tolerance) { return std::max(-std::log10(threshold_for(tolerance)), 1.0); }

/// The unknowns of the largest box: those along its edge, and the waves that cross it.
double largest_box(const SystemSize& system, double tolerance) {
  const double edge =
      std::sqrt(system.count) *
      std::min(system.unknowns / std::max(system.count, 1.0), 1.5 * digits_of(tolerance));
  return std::min(system.unknowns, 0.7 * edge + 5 * system.size + 30 * digits_of(tolerance));
}

}  // namespace

// Each of the 2·modes border rows costs three times a row of the triangle.
double SystemSize::dense_seconds(bool single_precision) const {
  using namespace dense_cost;
  const double n = unknowns,
               factorisation = n * n * (cubed * (n + 6 * modes) + entry) + unknown * n;
  return (single_precision ? single_precision_share : 1) * (factorisation + pair * count * count) +
         particle * count + (is_round ? 0 : mixed_entry * n * n + mixed_particle * count);
}

double SystemSize::hierarchical_seconds(double tolerance) const {
  using namespace hierarchical_cost;
  const double digits = digits_of(tolerance), border = border_rows(modes);
  const double leaf = std::min(unknowns, 400.0) / 400;  // a single box is solved as a dense one
  const double lower_levels =
      unknowns * (digits * digit * leaf + border * (border_entry + border * form_entry));
  const double upper_levels = leaf * cubed * std::pow(largest_box(*this, tolerance), 3);
  return start + (digits > 7 ? second_pass : 1) * (lower_levels + upper_levels);
}

bool SystemSize::is_hierarchical(Solver solver, double tolerance) const {
  if (solver != Solver::automatic) return solver == Solver::hierarchical;
  return hierarchical_seconds(tolerance) < dense_seconds();
}

void SystemSize::require_hierarchical_room(double tolerance, bool with_solutions) const {
  const double border = border_rows(modes), box = largest_box(*this, tolerance);
  const double skeleton = 12 * digits_of(tolerance) + border;
  const double factors = with_solutions ? 2 * (3 * skeleton + box / 10) : 0;
  const double bytes =
      sizeof(Complex) * (unknowns * (skeleton + factors) + 12 * square(box) + 10 * square(border));
  if (is_negligible(bytes)) return;
  require_memory(bytes,
                 "the hierarchical solve of " + std::to_string(std::lround(count)) +
                     " particles (" + std::to_string(std::lround(unknowns)) + " unknowns)" +
                     (modes == no_modes ? "" : " with modes up to " + std::to_string(modes)),
                 border > box / 2
                     ? "lower `modes`"
                     : "loosen `tolerance`, lower the order, or make the problem smaller");
}

Answer solve_to_tolerance(const Scene<double>& scene, const Configuration& configuration,
                          const Request& request) {
  const int count = configuration.size(),
            mode_rows = request.waves ? request.waves->size : border_rows(request.modes);
  const auto response = [&](int particle) -> const Response& {
    return scene.responses[configuration.kinds[particle]];
  };
  const Border border{
      mode_rows + (request.incident != nullptr), [&](int j, Eigen::Ref<ComplexMatrix> entries) {
        if (request.waves) request.waves->write(j, entries.topRows(mode_rows));
        if (request.modes != no_modes)
          write_modes(response(j), scene.k, configuration.positions[j], entries.topRows(mode_rows));
        if (request.incident)
          entries.row(mode_rows) = to_channels(response(j), (*request.incident)[j]);
      }};
  const std::vector<int> orders = request.order_tolerance > 0
                                      ? particle_orders(scene, configuration, request.order,
                                                        request.modes, request.order_tolerance)
                                      : std::vector(count, request.order);
  const double size = request.verifies ? std::abs(scene.k) * configuration.half_width() : 0;
  HierarchicalOptions options{request.incident
                                  ? threshold_for(request.tolerance / field_sensitivity)
                                  : first_threshold(request.tolerance, size),
                              request.threads, request.incident || request.with_mode_solutions};

  for (;;) {
    HierarchicalSolution solution =
        solve_hierarchically(scene, configuration, orders, border, options);
    require_finite_solution(solution.form.sum());
    const double largest = solution.form.cwiseAbs().maxCoeff();
    const double energy = largest > 0 ? std::ranges::max(solution.energies) / largest : 0;
    const double error = options.threshold * amplification(energy);
    if (request.verifies && error > accepted_error * request.tolerance &&
        options.threshold > tightest_threshold) {
      options.threshold = threshold_for(request.tolerance / amplification(energy));
      continue;
    }
    Answer answer{
        solution.form.topLeftCorner(mode_rows, mode_rows), {}, {}, error, solution.profiling};
    for (int j = 0; request.incident && j < count; ++j) {
      answer.outgoing.push_back(to_outgoing(response(j), solution.solutions[j].col(mode_rows)));
    }
    if (request.with_mode_solutions) answer.mode_solutions = std::move(solution.solutions);
    return answer;
  }
}

}  // namespace meanwave
