#include "meanwave/slab/laminate.hpp"

#include <map>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// Sets the states of motion across z beside those of motion along it. Each has two halves of
/// columns, which stay halves.
States with_antiplane(const States& across, const States& along) {
  States states = States::Zero(6, 6);
  for (int row = 0; row < 2; ++row) {
    for (int column = 0; column < 2; ++column) {
      states.block<2, 2>(3 * row, 3 * column) = across.block<2, 2>(2 * row, 2 * column);
      states(3 * row + 2, 3 * column + 2) = along(row, column);
    }
  }
  return states;
}

/// SH waves obey a fluid's equations with the density 1/μ, and u_z for the pressure.
States as_antiplane(const States& of_fluid, double stress_unit) {
  States states(2, 2);
  states << -of_fluid.row(1), of_fluid.row(0) / stress_unit;
  return states;
}

/// Those of unit pressure in a fluid. In a solid they have a unit displacement, with the signs that
/// a slab gives them.
States unit_waves(const HalfSpace& side, Complex beta) {
  const Medium& medium = side.medium;
  States waves = plane_waves(medium, beta);
  if (!medium.is_solid()) return waves / medium.density;
  for (int column = 0; column < 4; ++column)
    waves.col(column) /= alternating(column) * imaginary_unit * medium.wavenumber_of(column % 2);
  const Complex k = side.axial_shear_wavenumber, compliance = k * k / medium.density;
  return with_antiplane(waves, as_antiplane(plane_waves({compliance, k}, beta) / compliance, 1));
}

/// Joins neighbours in pairs, and then pairs of those, until one layer is left.
std::vector<std::pair<int, int>> joins_for(std::vector<int> sequence, int plies) {
  std::vector<std::pair<int, int>> joins;
  std::map<std::pair<int, int>, int> known;
  while (sequence.size() > 1) {
    for (int i = 0; i + 1 < length(sequence); i += 2) {
      const std::pair pair{sequence[i], sequence[i + 1]};
      const auto [entry, is_new] = known.try_emplace(pair, plies + length(joins));
      if (is_new) joins.push_back(pair);
      sequence[i / 2] = entry->second;
    }
    if (sequence.size() % 2 == 1) sequence[sequence.size() / 2] = sequence.back();
    sequence.resize((sequence.size() + 1) / 2);
  }
  return joins;
}

/// Of a wave from `unit_waves`.
Complex displacement_of(const Medium& medium) {
  return medium.is_solid() ? 1 : imaginary_unit * medium.wavenumber / medium.density;
}

}  // namespace

PlateExtent Laminate::extent() const {
  PlateExtent extent{0, surround.medium};
  for (const int ply : sequence) extent.thickness += plies.at(ply).thickness;
  if (backing) extent.backing = backing->medium;
  return extent;
}

LaminateWaves::LaminateWaves(Laminate laminate, const SlabOptions& options, Complex beta)
    : Plate(laminate.extent()),
      laminate_(std::move(laminate)),
      wave_(options.wave),
      joins_(joins_for(laminate_.sequence, length(laminate_.plies))) {
  SlabOptions of_plies = options;
  of_plies.wave = pressure_wave;
  bool has_theory = false, is_passive = true;
  for (const Ply& ply : laminate_.plies) {
    PlyWaves& waves = plies_.emplace_back();
    if (const auto* uniform = std::get_if<UniformMedium>(&ply.medium)) {
      waves.density = uniform->density(), waves.is_solid = uniform->is_solid();
      waves.wavenumber = laminate_.omega / uniform->least_speed();
    } else {
      const auto& [slab, antiplane] = std::get<RandomPly>(ply.medium);
      const Medium& host = slab.material.host;
      waves.across = make_slab_waves(slab, of_plies, beta);
      if (antiplane) waves.antiplane = make_slab_waves(*antiplane, of_plies, beta);
      waves.density = std::abs(host.density), waves.is_solid = host.is_solid();
      waves.wavenumber = std::max(host.largest_wavenumber(), std::abs(waves.across->wavenumber()));
      has_theory = true, is_passive &= slab.material.is_passive();
    }
    density_ *= std::pow(waves.density, 1.0 / length(laminate_.plies));
    wavenumber_ *= std::pow(waves.wavenumber, 1.0 / length(laminate_.plies));
  }
  stays_passive_ = has_theory && is_passive && options.model == Model::automatic;
}

PortLayer LaminateWaves::layer_of(int index, const Ports& ports, Complex beta) const {
  const auto& [medium, thickness, angle] = laminate_.plies[index];
  const PlyWaves& waves = plies_[index];
  const bool is_turned = std::abs(std::sin(angle)) > least_axial_share;
  if (is_turned && std::abs(beta * std::sin(angle)) > least_axial_share * waves.wavenumber) {
    Failure failure{"oblique-ply", {}, {"keep to plane waves at normal incidence"}};
    if (waves.is_solid) failure.remedies.push_back("give the ply what homogenise makes of it");
    fail_with(failure, "a ply ",
              waves.is_solid ? "that is a random material" : "of rods in a fluid",
              " is known only for waves across its fibres, but this one is turned, and the wave "
              "is oblique");
  }
  if (const auto* uniform = std::get_if<UniformMedium>(&medium))
    return ports.uniform_layer(uniform->system(laminate_.omega, beta), thickness);
  FaceStates states = waves.across->face_states(beta);
  if (!waves.is_solid) return ports.layer(states);
  FaceStates along{States::Identity(2, 2),
                   States::Identity(2, 2)};  // a placeholder: no SH wave comes
  if (waves.antiplane) {
    const auto [front, back] = waves.antiplane->face_states(beta);
    along = {as_antiplane(front, square(laminate_.omega)),
             as_antiplane(back, square(laminate_.omega))};
  }
  States turn = States::Zero(6, 6);
  turn.topLeftCorner(3, 3) = turn.bottomRightCorner(3, 3) = turn_about_x(is_turned ? angle : 0);
  PortLayer layer = ports.layer({turn.lazyProduct(with_antiplane(states.front, along.front)),
                                 turn.lazyProduct(with_antiplane(states.back, along.back))});
  // Without loss, the placeholder could trap a wave between two fluids.
  if (!waves.antiplane) layer.front.passed(2, 2) = layer.back.passed(2, 2) = 0;
  return layer;
}

PortLayer LaminateWaves::whole(const States& front, const States& back, Complex beta) const {
  const Ports ports(density_, wavenumber_, beta);
  std::vector<PortLayer> layers;
  layers.reserve(plies_.size() + joins_.size());
  for (int ply = 0; ply < length(plies_); ++ply) layers.push_back(layer_of(ply, ports, beta));
  for (const auto& [first, second] : joins_)
    layers.push_back(bonded(layers[first], layers[second]));
  const PortLayer stack = bonded(bonded(ports.entry(front), layers.back()), ports.exit(back));
  if (!stack.front.reflected.allFinite() || !stack.front.passed.allFinite())
    fail<ConvergenceError>("the laminate's response overflows at β = ", beta);
  return stack;
}

LaminateResponse LaminateWaves::response(Complex beta) const {
  const States front = unit_waves(laminate_.surround, beta), back = unit_waves(behind(), beta);
  const auto before = front.cols() / 2, after = back.cols() / 2;
  const auto [reflected, passed] = whole(front, back, beta).front;
  const double incident = power_of(front.col(wave_));
  LaminateResponse response{
      Eigen::Vector3cd::Zero(), Eigen::Vector3cd::Zero(), 0,
      -power_of(front.rightCols(before).lazyProduct(reflected.col(wave_))) / incident,
      power_of(back.leftCols(after).lazyProduct(passed.col(wave_))) / incident};
  const Complex k = laminate_.surround.wavenumber_of(wave_);
  const double power = response.reflected_power + response.transmitted_power;
  const double kept = stays_passive_ && carries_power(k, beta) && power > 1 ? 1 / power : 1;
  response.reflected_power *= kept, response.transmitted_power *= kept;
  const Complex unit = before == 1 && after == 1
                           ? 1
                           : displacement_of(behind().medium) / displacement_of(extent_.outside);
  response.reflected.head(before) = std::sqrt(kept) * reflected.col(wave_);
  response.transmitted.head(after) = std::sqrt(kept) * unit * passed.col(wave_);
  response.transmission = transmission_of(response.transmitted[wave_], k, beta);
  return response;
}

// Plies with a fluid between them bend independently.
double LaminateWaves::guided_wavenumber() const {
  const bool is_bonded = std::ranges::all_of(plies_, &PlyWaves::is_solid);
  double largest = behind().medium.largest_wavenumber();
  for (int ply = 0; ply < length(plies_); ++ply) {
    const double thickness = is_bonded ? extent_.thickness : laminate_.plies[ply].thickness;
    largest = std::max(largest,
                       bending_wavenumber(plies_[ply].wavenumber, thickness, plies_[ply].density));
  }
  return largest;
}

ComplexVector LaminateWaves::scattered(Complex beta, const Eigen::Vector2cd& incident,
                                       std::span<const double> depths) const {
  const auto refuse = [](const char* place) -> ComplexVector {
    fail("some points lie ", place, "; a laminate's field is known only in a fluid outside it");
  };
  if (behind().medium.is_solid() && depths.back() >= extent_.thickness)
    refuse("in the solid backing");
  const auto [front, back] =
      whole(unit_waves(laminate_.surround, beta), unit_waves(behind(), beta), beta);
  Eigen::Vector2cd leaving;
  leaving[forwards] =
      front.passed(0, 0) * incident[forwards] + back.reflected(0, 0) * incident[backwards];
  leaving[backwards] =
      front.reflected(0, 0) * incident[forwards] + back.passed(0, 0) * incident[backwards];
  return scattered_by(beta, incident, leaving, depths,
                      [&](auto) { return refuse("inside the plies"); });
}

int LaminateWaves::order() const {
  int highest = 0;
  for (const PlyWaves& ply : plies_)
    highest = std::max(highest, ply.across ? ply.across->order() : 0);
  return highest;
}

}  // namespace meanwave
