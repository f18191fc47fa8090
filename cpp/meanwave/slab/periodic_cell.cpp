#include "meanwave/slab/periodic_cell.hpp"

#include <numeric>

#include "meanwave/cluster/cluster.hpp"

namespace meanwave {
namespace {

/// A particle's order n at a face holds evanescent waves up to about β = n/a.
constexpr double face_waves_per_order = 1.5;

Row row_for(const LitPlate& plate, const Scene& scene, double period, int particles) {
  const double beta = plate.shares(period)[0].beta;
  const Row::Layout layout{period, plate.thickness, particles};
  const bool is_tabulated =
      plate.is_interpolated || Row::suits_table(scene.host, scene.radii, beta, layout);
  return {scene, beta, layout, is_tabulated, cluster_tolerance};
}

}  // namespace

std::vector<PlaneWave> PeriodicCell::forward_waves(const LitPlate& plate, const RealVector& radii,
                                                   double period, int order) {
  const double beta = plate.shares(period)[0].beta;
  std::vector<PlaneWave> waves;
  for (const Wave type : plate.host.waves()) {
    double highest = std::abs(plate.host.wavenumber_of(type));
    if (plate.surround)
      highest = std::max(highest, std::abs(plate.surround->wavenumber)) +
                face_waves_per_order * (order + 1) / std::ranges::max(radii);
    // Whole half turns give each β its exact opposite, so that Row needs half as many sides.
    const double half_turns = std::round(beta * period / pi);
    for (const int m :
         floquet_orders(beta, period, std::max(highest, (1 + 1e-9) * std::abs(beta)))) {
      const double own =
          plate.is_interpolated ? (half_turns + 2 * m) * pi / period : beta + 2 * pi * m / period;
      waves.push_back(floquet_wave(plate.host, type, own, 1));
    }
  }
  return waves;
}

PeriodicCell::PeriodicCell(const LitPlate& plate, const Scene& scene, double period, int particles)
    : plate_(plate),
      shares_(plate.shares(period)),
      row_(row_for(plate, scene, period, particles)),
      waves_(forward_waves(plate, scene.radii, period, scene.order)),
      count_(length(waves_)) {
  for (int w = 0; w < count_; ++w)
    waves_.push_back(
        floquet_wave(plate.host, waves_[w].type, waves_[w].along.y, -1, plate.thickness));
  for (const LitPlate::Share& share : shares_) lit_.push_back(place_of(plate.wave, share.beta));
}

int PeriodicCell::place_of(Wave type, double beta) const {
  const auto distance = [&](const PlaneWave& wave) {
    return wave.type == type ? std::abs(wave.along.y - beta) : INFINITY;
  };
  return int(std::ranges::min_element(waves_.begin(), waves_.begin() + count_, {}, distance) -
             waves_.begin());
}

ComplexMatrix PeriodicCell::leaving_waves(const Configuration& configuration,
                                          const Fidelity& fidelity) const {
  const int size = 2 * count_, sides = length(shares_);
  std::vector<int> entering = lit_;
  if (plate_.surround) entering.resize(size), std::iota(entering.begin(), entering.end(), 0);
  std::vector<PlaneWave> incident, at_exits = waves_;
  for (const int w : entering) incident.push_back(waves_[w]);
  for (PlaneWave& wave : at_exits) wave.origin.x = plate_.thickness - wave.origin.x;
  ComplexMatrix passing = row_.scattered(configuration, fidelity, incident, at_exits);
  for (int i = 0; i < length(entering); ++i)
    passing(entering[i], i) += incident[i].at(at_exits[entering[i]].origin);
  if (!plate_.surround) return passing;

  Leaving<ComplexMatrix> entry{ComplexMatrix::Zero(count_, sides),
                               ComplexMatrix::Zero(count_, sides)};
  Leaving<DiagonalBlock> from_within{DiagonalBlock(count_), DiagonalBlock(count_)};
  const auto face = [&](int w) {
    return fluid_face(face_reflection(*plate_.surround, plate_.host, waves_[w].along.y));
  };
  for (int w = 0; w < count_; ++w) {
    const auto [reflected, passed] = face(w).back;
    from_within.reflected.diagonal()[w] = reflected, from_within.passed.diagonal()[w] = passed;
  }
  for (int i = 0; i < sides; ++i) {
    const int w = lit_[i];
    entry.reflected(w, i) = face(w).front.reflected, entry.passed(w, i) = face(w).front.passed;
  }
  const auto lit = [&](int in) -> Leaving<ComplexMatrix> {
    return {passing.block((1 - in) * count_, in * count_, count_, count_),
            passing.block(in * count_, in * count_, count_, count_)};
  };
  const Joined whole = join(entry, from_within, join(lit(forwards), lit(backwards), from_within));
  ComplexMatrix leaving(size, sides);
  leaving << whole.passed, whole.reflected;
  return leaving;
}

// Only what the particles change is interpolated, so an empty plate is exact.
CellResponse PeriodicCell::solve(const Configuration& configuration,
                                 const Fidelity& fidelity) const {
  const ComplexMatrix leaving = leaving_waves(configuration, fidelity);
  const auto flux = [&](int w) {
    return floquet_flux(plate_.outside(), waves_[w].type, waves_[w].along.y);
  };
  const LitPlate::Bare wanted = plate_.bare(plate_.beta);
  Complex reflected = wanted.reflected, transmitted = 0;
  double reflected_power = std::norm(reflected), transmitted_power = std::norm(wanted.transmitted);
  for (int i = 0; i < length(shares_); ++i) {
    const int in = lit_[i];
    const double weight = shares_[i].weight;
    const LitPlate::Bare bare = plate_.bare(shares_[i].beta);
    reflected += weight * (leaving(count_ + in, i) - bare.reflected);
    if (bare.transmitted != 0.0)
      transmitted += weight * leaving(in, i) * (wanted.transmitted / bare.transmitted);
    reflected_power -= weight * std::norm(bare.reflected);
    transmitted_power -= weight * std::norm(bare.transmitted);
    for (int w = 0; w < 2 * count_; ++w) {
      (w < count_ ? transmitted_power : reflected_power) +=
          weight * std::norm(leaving(w, i)) * flux(w) / flux(in);
    }
  }
  const Exponential incident{normal_wavenumber(plate_.wavenumber(), plate_.beta)};
  SlabResponse mirrored{reflected, transmitted / incident(plate_.thickness)};
  if (plate_.host.is_solid()) {
    const int other = place_of(plate_.other_wave(), plate_.beta);
    const Complex factor = field_per_potential(plate_.host, plate_.other_wave()) /
                           field_per_potential(plate_.host, plate_.wave);
    mirrored.converted_reflection = factor * leaving(count_ + other, 0);
    mirrored.converted_transmission = factor * leaving(other, 0);
  }
  require_finite_solution(mirrored.transmission);
  const double ratio = plate_.converted_flux_ratio();
  return {mirrored,
          reflected_power - std::norm(reflected) - ratio * std::norm(mirrored.converted_reflection),
          transmitted_power - std::norm(transmitted) -
              ratio * std::norm(mirrored.converted_transmission)};
}

}  // namespace meanwave
