#include "meanwave/quantities/slab_mean.hpp"

#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave {
namespace {

constexpr int slab_values = 3;

class CellWaves final : public Measurement {
 public:
  /// `centres` is empty, or holds the R and T about which their scatter is taken.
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
    values.resize(slab_values);
    values << response.reflection, response.transmission,
        Complex{response.reflected_aside, response.transmitted_aside};
    if (centres_.empty()) return;
    values[2] += Complex{std::norm(values[0] - centres_[0]), std::norm(values[1] - centres_[1])};
  }

 private:
  LitPlate plate_;
  Scene scene_;
  Fidelity fidelity_;
  ComplexVector centres_;
};

}  // namespace

SlabMean::Traits SlabMean::traits() const {
  return {.values = slab_values, .judged = 2, .scale = Scale::one, .is_centred = true};
}

SystemSize SlabMean::size(const Fidelity& fidelity, const Configuration*) const {
  const int order = fidelity.order;
  const Ensemble& cell = cells_.back();
  const int waves =
      PeriodicCell::wave_count(plate_, cell.filling().radii, cell.filling().strip->period, order);
  SystemSize size = cell.system_size({order}, waves);
  size.has_wall = size.is_periodic = true;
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
std::array<SlabEstimate, 2> slab_estimates(const Run& run) {
  const ComplexVector means = run.mean();
  const RealVector errors = run.standard_error(), real = run.standard_error(Moments::Part::real);
  const double powers[] = {means[2].real(), means[2].imag()};
  const double power_errors[] = {real[2], run.standard_error(Moments::Part::imaginary)[2]};
  const auto estimate = [&](int i) -> SlabEstimate {
    return {means[i], errors[i], real[i], powers[i] - std::norm(means[i] - run.centres.at(i)),
            power_errors[i]};
  };
  return {estimate(0), estimate(1)};
}

}  // namespace meanwave
