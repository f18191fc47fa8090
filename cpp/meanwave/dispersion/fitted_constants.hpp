// Every constant of the theory that was fitted to exact values, and not derived.
//
// benchmarks/fit_theory.py fits them again, on the tuning materials of benchmarks/exact_values.csv.
// The headings below are its sections. A constant's sensitivity is the largest change of the
// section's misfit when that constant alone is multiplied or divided by 1.25.
//
// φ is the volume fraction, G is g at contact, and η = Σ 𝔫 max|Tₙ|²/|k|² is the scattering
// strength. ρ is a pair's distance, and K is `particle_wavenumber` in model.hpp. "QCA" is the
// paper's quasi-crystalline approximation. Tolerances, limits of grids and the levels at which
// warnings come were not fitted, and stand beside their code.
#pragma once

#include <limits>

#include "meanwave/dispersion/material.hpp"

namespace meanwave {

/// A member without a value here has one for each host in `constants_by_host`.
struct FittedConstants {
  // "waves": recurrent scattering in the automatic model. See model.hpp and bulk_model.hpp.
  // The sensitivity is 11 % for a fluid's `contact_screening_power`, 9 % for its `phase_lag`, and
  // below 5 % for the rest. The stored values of k* do not constrain `least_kept_loss`.

  double contact_screening_power;   ///< at contact, loops are divided by this power of G
  double exchange_screening_power;  ///< the exchange term X is divided by this power too
  double phase_lag;                 ///< between a pair, Re k is k (1 − this × (1 − 1/G))
  double phase_lag_onset = 0.3;     ///< the k a₁₂ at which half of that lag applies
  double pair_damping;              ///< between a pair, Im k gains this times Im(k* − k)
  double half_weight_far_shift;     ///< distant loops count half at this change over loss, per G,
  double close_reach = 4;           ///< where distant means beyond this K ρ
  double half_weight_strength = 0.05;  ///< loops that are not static count half at this η φ,
  double static_reach = 1;             ///< where static means within this K ρ
  double fade_power = 4;               ///< each of these four acts as this power
  double least_kept_loss = 0.25;       ///< Im k* keeps at least this share of the QCA's
  double half_added_loss_fraction;     ///< at this φ, half of the loss that loops add is kept
  double added_loss_power = 6;         ///< the share that is kept falls as this power of φ

  // "qca-error": the error estimate of the QCA. See paper_error.hpp.
  // All sensitivities are below 3 %.

  double monopole_return;        ///< c₀, on a neighbour's return by way of a monopole
  double multipole_return;       ///< cₙ, on its return to an order n ≥ 1
  double distant_return = 0.5;   ///< c, on the returns from distant particles
  double return_loss;            ///< on the loss that the neighbours' returns add
  double largest_slowing = 1.3;  ///< that loss grows as |k*/k|⁴, up to this |k*/k|
  double contrast_loss = 0.7;    ///< the loss is off by this share of |k*²/k² − 1|

  // "auto-error": the error estimate of the automatic model. Δ is its correction to the QCA's k*.
  // All sensitivities are below 4 %.

  double speed_error;                    ///< Re k* is off by this share of |Δ|,
  double speed_error_by_strength = 1.2;  ///< plus this times √η |Δ|
  double loss_error_by_fraction = 0.7;   ///< Im k* is off by this times φ |Im Δ|,
  double loss_error_by_strength = 0.7;   ///< plus this times √η |Im Δ|,
  double least_loss_error = 0.3;         ///< plus this times φ Im k*, up to the QCA's error,
  double bounded_loss_error = 0.5;       ///< plus this share of what the bounds on Im k* changed
  double faded_error = 0.7;              ///< on the QCA's error, as far as the loops have faded

  // "unequal-error": that estimate for large particles among small ones. See bulk_model.hpp.
  // The sensitivity is 10 %.

  double unequal_error = 2.5;  ///< on the change of k* if their loops are not screened

  // "plate-error": the error estimate of a slab. See slab_waves.hpp.
  // All sensitivities are below 3 %.

  double face_error = 1;         ///< the faces put R and T off by this times |Δ/k*|
  double face_shift = 0.7;       ///< and a face stands up to this many radii off,
  double half_face_shift = 0.4;  ///< or half of that, at this |k*² − k²| a²

  // "cylinder" and "cylinder-error": a cylinder's automatic model. See cylinder/models.hpp.
  // They were chosen on the map of docs/accuracy.md. No unseen material has stored T-matrices.

  double largest_far_shift = 2.0 / 3;    ///< above this change over loss, per G, loops are left out
  double least_screened_crowding = 1.8;  ///< loops are screened from this G, which is φ = 0.3
  double least_gaining_fraction = 0.4;   ///< above this φ, loops are kept if the QCA has gain
  double largest_gain = 0.02;            ///< loops are left out if they add more to |1 + 2T|
  double largest_next_term = 0.5;        ///< the three-particle term over the two-particle one

  // Not fitted by the script, since no stored value has a wall. The only check is the five
  // cylinders that benchmarks/wall_echoes.py samples. See cylinder/echoes.hpp.

  double image_modes = 2;  ///< evanescent modes in a wall's echo, per particle radius in R
};

/// A threshold that is never reached.
inline constexpr double never = std::numeric_limits<double>::infinity();

/// By the number of the host's wave types.
inline constexpr FittedConstants constants_by_host[] = {
    // A fluid.
    {.contact_screening_power = 0.85,
     .exchange_screening_power = 0.18,
     .phase_lag = 0.57,
     .pair_damping = 0.1,
     .half_weight_far_shift = 0.7,
     .half_added_loss_fraction = never,
     .monopole_return = 0.5,
     .multipole_return = 6,
     .return_loss = 3,
     .speed_error = 0.07},
    // A solid. Distant loops change its speed too little to give up the near ones for them. When it
    // is dense, the strains around close pairs are too regular to scatter as lone pairs would.
    {.contact_screening_power = 0.72,
     .exchange_screening_power = 1,
     .phase_lag = 0,
     .pair_damping = 5,
     .half_weight_far_shift = never,
     .half_added_loss_fraction = 0.5,
     .monopole_return = 10,
     .multipole_return = 7,
     .return_loss = 1.5,
     .speed_error = 0.2}};

inline const FittedConstants& constants_of(const Material& material) {
  return material.trial_constants ? *material.trial_constants
                                  : constants_by_host[material.host.wave_types() - 1];
}

}  // namespace meanwave
