#include "meanwave/quantities/slab_mean.hpp"

#include "meanwave/slab/periodic_cell.hpp"

namespace meanwave {
namespace {

constexpr int slab_values = 3;

class CellWaves final : public Measurement {
 public:
  /// `centres` is empty, or holds the R and T about which their scatter is taken.
  CellWaves(PeriodicCell cell, ComplexVector centres)
      : cell_(std::move(cell)), centres_(std::move(centres)) {}

  const Scene& scene() const override { return cell_.scene(); }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    const CellResponse response = cell_.solve(configuration, system);
    values.resize(slab_values);
    values << response.reflection, response.transmission,
        Complex{response.reflected_aside, response.transmitted_aside};
    if (centres_.empty()) return;
    values[2] += Complex{std::norm(values[0] - centres_[0]), std::norm(values[1] - centres_[1])};
  }

 private:
  PeriodicCell cell_;
  ComplexVector centres_;
};

}  // namespace

SystemSize SlabMean::size_at(int order) const {
  const Ensemble& cell = cells_.back();
  const int waves = PeriodicCell::wave_count(cell.host, cell.filling().radii, surround_,
                                             cell.filling().strip->period, beta_, order);
  SystemSize size = cell.system_size({order}, waves);
  size.has_wall = size.is_periodic = true;
  return size;
}

SlabMean::SlabMean(std::vector<Ensemble> cells, std::optional<Fluid> surround, double beta)
    : PilotedQuantity(
          {.count = slab_values, .judged = 2, .are_fractions = true, .are_centred = true}),
      cells_(std::move(cells)),
      surround_(surround),
      beta_(beta) {}

std::unique_ptr<Measurement> SlabMean::measurement(const Ensemble& ensemble, const Run& run,
                                                   const Level& level) const {
  return std::make_unique<CellWaves>(PeriodicCell(ensemble.host, ensemble.particles, surround_,
                                                  *ensemble.filling().strip, beta_, level.order),
                                     run.control_mix);
}

// The scatter was taken about the pilot's means, and is moved here to the run's own.
std::array<SlabEstimate, 2> slab_estimates(const Run& run) {
  const ComplexVector means = run.mean();
  const RealVector errors = run.standard_error(), real = run.standard_error(Moments::Part::real);
  const double powers[] = {means[2].real(), means[2].imag()};
  const double power_errors[] = {real[2], run.standard_error(Moments::Part::imaginary)[2]};
  const auto estimate = [&](int i) -> SlabEstimate {
    return {means[i], errors[i], real[i], powers[i] - std::norm(means[i] - run.control_mix.at(i)),
            power_errors[i]};
  };
  return {estimate(0), estimate(1)};
}

}  // namespace meanwave
