#include "meanwave/quantities/slab_mean.hpp"

#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave {
namespace {

/// The power of the amplitudes less their centres: that reflected, plus i times that transmitted.
Complex scatter_of(const Complex* amplitudes, const ComplexVector& centres,
                   double converted_flux_ratio) {
  Complex sum = 0;
  for (int i = 0; i < length(centres); i += 2) {
    sum += (i == 0 ? 1 : converted_flux_ratio) *
           Complex{std::norm(amplitudes[i] - centres[i]),
                   std::norm(amplitudes[i + 1] - centres[i + 1])};
  }
  return sum;
}

class CellWaves final : public Measurement {
 public:
  /// `centres` is empty, or holds the amplitudes about which their scatter is taken.
  CellWaves(const LitPlate& plate, Scene scene, const Fidelity& fidelity, ComplexVector centres)
      : plate_(plate),
        scene_(std::move(scene)),
        fidelity_(fidelity),
        centres_(std::move(centres)) {}

  const Scene& scene() const override { return scene_; }

  /// The equations change with the period, so each layout has a system of its own.
  void measure(const Configuration& configuration, System&,
               Eigen::VectorXcd& values) const override {
    const CellResponse response =
        PeriodicCell(plate_, scene_, configuration.period, configuration.size())
            .solve(configuration, fidelity_);
    const int count = 2 * plate_.host.wave_types();
    const Eigen::Vector4cd amplitudes{response.reflection, response.transmission,
                                      response.converted_reflection,
                                      response.converted_transmission};
    values.resize(count + 1);
    values << amplitudes.head(count), Complex{response.reflected_aside, response.transmitted_aside};
    if (!centres_.empty())
      values[count] += scatter_of(values.data(), centres_, plate_.converted_flux_ratio());
  }

 private:
  LitPlate plate_;
  Scene scene_;
  Fidelity fidelity_;
  ComplexVector centres_;
};

}  // namespace

SlabMean::Traits SlabMean::traits() const {
  const int amplitudes = 2 * plate_.host.wave_types();
  return {.values = amplitudes + 1,
          .judged = amplitudes,
          .scale = Scale::one,
          .is_centred = true,
          .keeps_plain_samples = true};
}

SystemSize SlabMean::size(const Fidelity& fidelity, const Configuration*) const {
  const int order = fidelity.order;
  const Ensemble& cell = cells_.back();
  const int waves = length(PeriodicCell::forward_waves(plate_, cell.filling().radii,
                                                       cell.filling().strip->period, order)) /
                    plate_.host.wave_types();
  SystemSize size = cell.system_size({order}, waves);
  size.has_wall = size.is_periodic = true, size.is_symmetric = plate_.is_interpolated;
  return size;
}

SlabMean::SlabMean(const LitPlate& plate, std::vector<Ensemble> cells)
    : plate_(plate), cells_(std::move(cells)) {
  for (const Ensemble& cell : cells_) periods_.push_back(cell.filling().strip->period);
}

SlabMean::SlabMean(const LitPlate& plate, Ensemble longest, const Periods& periods)
    : SlabMean(plate, {std::move(longest)}) {
  cells_[0].packing = with_drawn_period(cells_[0].packing, periods);
  periods_ = periods.quantiles();
}

double SlabMean::period_bias() const {
  return image_bias(plate_, costliest().particles, costliest().filling(), periods_);
}

std::unique_ptr<Measurement> SlabMean::measurement(const Ensemble& ensemble, const Run& run,
                                                   const Level& level) const {
  const double span = std::hypot(plate_.thickness, 2 * ensemble.filling().strip->period);
  return std::make_unique<CellWaves>(plate_, ensemble.scene(level, span), level, run.centres);
}

// The scatter was taken about the pilot's means, and is moved here to the run's own.
std::array<SlabMean::Power, 2> SlabMean::diffuse_powers(const Run& run) const {
  const ComplexVector means = run.mean();
  const Complex powers =
      means.back() - scatter_of(means.data(), run.centres, plate_.converted_flux_ratio());
  return {{{powers.real(), run.standard_error(Moments::Part::real).back()},
           {powers.imag(), run.standard_error(Moments::Part::imaginary).back()}}};
}

RealVector SlabMean::total_transmissions(const Run& run) const {
  const double share = plate_.converted_flux_ratio();
  const ComplexVector zeros(run.centres.size());
  RealVector totals;
  for (const ComplexVector& sample : run.levels.at(0).sums) {
    const Complex aside = sample.back() - scatter_of(sample.data(), run.centres, share);
    totals.push_back((aside + scatter_of(sample.data(), zeros, share)).imag());
  }
  return totals;
}

}  // namespace meanwave
