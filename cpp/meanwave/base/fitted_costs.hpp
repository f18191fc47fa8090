// Every constant of the cost model, in seconds on one core of a 2 GHz Xeon.
//
// benchmarks/fit_costs.py fits them again to timed jobs, and prints how much each one matters. Only
// their ratios steer a choice of solver or plan. Those choices decide what a seed gives, so adopt
// new values only where the old ones mislead. solvers/cost.cpp has most of the formulas.
#pragma once

namespace meanwave {

struct Costs {
  double call = 1e-6;  ///< for any solve

  // The dense solver, for J particles and n unknowns.
  double dense_particle = 1.5e-7;        ///< × J
  double dense_pair = 1.2e-8;            ///< × J²
  double dense_unknown = 5e-8;           ///< × n
  double dense_entry = 1e-9;             ///< × n²
  double dense_cube = 2.2e-11;           ///< × n³
  double single_precision_share = 0.55;  ///< of the last four
  double shaped_particle = 3e-6;         ///< × J more, if some are not round
  double shaped_entry = 1.5e-8;          ///< × n² more

  // The same terms for small systems that are solved one in each vector lane.
  double lane_particle = 2e-8, lane_pair = 2e-9, lane_entry = 1.5e-10, lane_cube = 1e-11;

  // Standing waves, with b modes in the border.
  double real_share = 0.35;            ///< of the terms in n³
  double radiation_cube = 2e-9;        ///< × b³
  double lane_radiation_cube = 5e-11;  ///< × b³ × the orders

  // The hierarchical solver, with b right-hand sides.
  double hierarchical_start = 5e-5;
  double hierarchical_digit = 4.5e-6;  ///< × n × the digits asked for
  double hierarchical_side = 6e-8;     ///< × n b
  double hierarchical_form = 1.2e-10;  ///< × n b²
  double hierarchical_cube = 8e-10;    ///< × the cube of the largest box's unknowns
  double second_pass_factor = 1.5;     ///< beyond seven digits, where a solve is often repeated

  // What is added to a solve.
  double contact_particle = 5e-6;  ///< × J, for contacts from a table
  double contact_entry = 1e-6;     ///< × other contacts × wave types × (a particle's unknowns)²
  double wall_entry = 2e-8;        ///< × b², for a wall's own system
  double wall_product = 3e-10;     ///< × b² n
  double lattice_table = 1e-3;
  double lattice_pair = 4e-7;   ///< × J²/2
  double lattice_entry = 6e-9;  ///< × n²/2
  double hierarchical_lattice_factor = 2;
  double control_particle = 1e-8;  ///< × J, for the control variate in place of a solve
  double field_particle = 5e-6;    ///< × J, for a field
  double field_term = 1e-9;        ///< × J × the orders × the field's values

  // Packings.
  double packing_box = 1e-7;
  double packing_try = 8e-8;         ///< × the tries to place or move a disc
  double tailored_disc = 1e-4;       ///< × the discs, if they are optimised to a correlation
  double tailored_neighbour = 2e-6;  ///< × the discs × the neighbours of each

  // The theory at one frequency, for a specimen of N particle radii. Only forecasts use these.
  double root_start = 3e-3;
  double root_cube = 2.3e-5;   ///< × (ka)³
  double layer_area = 5e-8;    ///< × N², for the boundary layer
  double layer_waves = 4e-6;   ///< × (N ka)²
  double loops_area = 3e-6;    ///< × N², for the pair models
  double loops_waves = 3e-5;   ///< × (N ka)²
  double loops_orders = 1e-4;  ///< × N (ka)³
};

inline constexpr Costs fitted_costs;

}  // namespace meanwave
