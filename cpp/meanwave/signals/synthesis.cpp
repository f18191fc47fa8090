#include "meanwave/signals/synthesis.hpp"

#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/signals/panel.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave {
namespace {

constexpr int first_panels = 4, most_panel_nodes = 127;
/// Each end of the band leaves out this share of the tolerance.
constexpr double band_share = 0.05;
/// A Gauss rule of 16 points integrates so many radians to rounding.
constexpr double gauss_phase = 10, most_gauss_pieces = 1e5;
/// The integral is summed in blocks of so many Gauss rules and so many times, to bound its memory.
constexpr int pieces_a_block = 16, times_a_block = 256, columns_a_product = 96;

/// The size of the pulse's spectrum up to where noise takes over, and its integral from ω = 0.
class Band {
 public:
  explicit Band(const SynthesisProblem& problem)
      : sizes_(problem.pulse.spectrum_sizes()),
        areas_(sizes_.size()),
        step_(pi / problem.pulse.step / (length(sizes_) - 1)) {
    if (const auto onset = problem.pulse.noise_onset())
      std::fill(sizes_.begin() + std::min(int(*onset / step_), length(sizes_)), sizes_.end(), 0);
    std::partial_sum(sizes_.begin(), sizes_.end(), areas_.begin());
  }

  double size(double omega) const { return interpolated(sizes_, omega); }
  double area(double low, double high) const {
    return step_ * (interpolated(areas_, high) - interpolated(areas_, low));
  }
  /// The frequency below which this share of the area lies.
  double quantile(double share) const {
    const double area = share * areas_.back();
    const int above = int(std::ranges::lower_bound(areas_, area) - areas_.begin());
    return above == 0 ? 0 : step_ * (above - (areas_[above] - area) / sizes_[above]);
  }

 private:
  double interpolated(const RealVector& table, double omega) const {
    const int cell = std::min(int(omega / step_), length(table) - 2);
    return std::lerp(table[cell], table[cell + 1], omega / step_ - cell);
  }

  RealVector sizes_;
  RealVector areas_;
  double step_;
};

/// Adds Re Σ spectra(ω, receiver) exp(−iωt) to values(t, receiver).
void add_oscillations(const RealVector& omega, ComplexMatrix spectra, const RealVector& times,
                      int threads, RealMatrix& values) {
  const int count = length(times), size = std::min(count, times_a_block);
  const double step = count > 1 ? (times.back() - times[0]) / (count - 1) : 0;
  bool is_even = true;
  for (int t = 0; t < count; ++t)
    is_even &= std::abs(times[t] - times[0] - t * step) * omega.back() < 1e-10;

  // With even times, one table serves every block, once the block's start is put in the spectra.
  // Several blocks then go side by side, so that one receiver fills the kernel's tiles too.
  const int receivers = int(spectra.cols());
  const int together = is_even ? std::clamp(columns_a_product / receivers, 1, count / size) : 1;
  ComplexMatrix table(length(omega), size), shifted(length(omega), together * receivers);
  Eigen::VectorXcd starts = Eigen::VectorXcd::Ones(length(omega)), advance = starts;
  for (int i = 0; is_even && i < length(omega); ++i) {
    const Complex turn = std::polar(1.0, omega[i] * step);
    table(i, 0) = 1, advance[i] = std::polar(1.0, -omega[i] * step * size);
    for (int t = 1; t < size; ++t) table(i, t) = table(i, t - 1) * turn;
  }
  RealMatrix sums(size, shifted.cols());
  for (int first = 0; first < count; first += together * size) {
    check_interrupt();
    for (int i = 0; i < length(omega); ++i) {
      if (is_even) starts[i] = std::polar(1.0, -omega[i] * times[first]);
      for (int t = 0; !is_even && t < size; ++t)
        table(i, t) = std::polar(1.0, omega[i] * times[std::min(first + t, count - 1)]);
    }
    for (int block = 0; block < together; ++block, starts.array() *= advance.array())
      shifted.middleCols(block * receivers, receivers) = starts.asDiagonal() * spectra;
    sums.setZero();
    add_product(sums, 1, operand(as_real(table).transpose()), operand(as_real(shifted)),
                2 * length(omega), threads);
    for (int block = 0, row = first; block < together && row < count; ++block, row += size) {
      const int rows = std::min(size, count - row);
      values.middleRows(row, rows) += sums.block(0, block * receivers, rows, receivers);
    }
  }
}

class Synthesis {
 public:
  Synthesis(const SynthesisProblem& problem, const FrequencyResponse& response)
      : problem_(problem), response_(response), band_(problem) {}

  Waveform run() {
    find_delays();
    require_memory(8.0 * length(problem_.times) * double(delays_.size()), "the waveforms",
                   "give fewer points or times");
    const double cut = band_share * problem_.tolerance, high = band_.quantile(1 - cut);
    const double low = band_.quantile(cut) < high / 50 ? 0 : band_.quantile(cut);
    std::vector<Panel> rough;
    for (int p = 0; p < first_panels; ++p) {
      rough.emplace_back(std::lerp(low, high, double(p) / first_panels),
                         std::lerp(low, high, double(p + 1) / first_panels));
    }
    gauss_pieces(rough.back());  // refuses absurd times before more is solved

    Eigen::VectorXd errors;
    for (;; rough = take_rough_panels(errors)) {
      add_refined(std::move(rough));
      errors = panel_errors();
      if (!(errors.norm() > problem_.tolerance) || length(used_) > problem_.most_frequencies) break;
    }
    RealMatrix values = RealMatrix::Zero(length(problem_.times), delays_.size());
    for (const Panel& panel : panels_) add_integral(panel, values);
    std::ranges::sort(used_);
    used_.erase(std::unique(used_.begin(), used_.end()), used_.end());
    return {std::move(values), used_, errors.norm()};
  }

 private:
  ComplexMatrix evaluate(const RealVector& omega) {
    used_.insert(used_.end(), omega.begin(), omega.end());
    return response_(omega);
  }

  /// Multiplies each receiver's values by exp(sign·iω·delay).
  void apply_delays(const RealVector& omega, double sign, ComplexMatrix& values) const {
    for (int receiver = 0; receiver < values.cols(); ++receiver) {
      for (int i = 0; i < length(omega); ++i)
        values(i, receiver) *= std::polar(1.0, sign * omega[i] * delays_[receiver]);
    }
  }

  /// Each receiver's group delay, weighted by power. Any delay would do, but this one saves nodes.
  void find_delays() {
    const auto [earliest, latest] = std::ranges::minmax(problem_.times);
    const double longest = std::max(latest - problem_.pulse.start, problem_.pulse.end() - earliest);
    RealVector omega{band_.quantile(0.25), band_.quantile(0.5), band_.quantile(0.75)};
    const double step = std::min(0.3 / longest, 0.01 * omega[0]);
    for (int i = 0; i < 3; ++i) omega.push_back(omega[i] + step);
    const ComplexMatrix h = evaluate(omega);
    delays_ =
        h.bottomRows(3).cwiseProduct(h.topRows(3).conjugate()).colwise().sum().cwiseArg() / step;
  }

  /// The new nodes of all these panels are solved together, so that threads have enough to do.
  void add_refined(std::vector<Panel> rough) {
    std::vector<Panel> parts;
    for (Panel& panel : rough) {
      if (panel.nodes() < most_panel_nodes) {
        parts.push_back(std::move(panel));
        continue;
      }
      const double middle = (panel.low() + panel.high()) / 2;
      parts.insert(parts.end(), {Panel(panel.low(), middle), Panel(middle, panel.high())});
    }
    RealVector omega;
    for (const Panel& part : parts) std::ranges::copy(part.next_nodes(), std::back_inserter(omega));
    ComplexMatrix found = evaluate(omega);
    apply_delays(omega, -1, found);
    for (int row = 0; Panel& part : parts) {
      const int count = length(part.next_nodes());
      part.refine(found.middleRows(row, count));
      panels_.push_back(std::move(part));
      row += count;
    }
  }

  /// What each panel's interpolation could add to the waveform, over its peak.
  Eigen::VectorXd panel_errors() const {
    Eigen::VectorXd errors(length(panels_));
    for (int p = 0; p < length(panels_); ++p)
      errors[p] = panels_[p].tail() * band_.area(panels_[p].low(), panels_[p].high()) / pi;
    const double scale = peak();
    return scale > 0 ? errors / scale : errors;
  }

  std::vector<Panel> take_rough_panels(const Eigen::VectorXd& errors) {
    const double least =
        std::max(problem_.tolerance / std::sqrt(length(panels_)), errors.maxCoeff() / 30);
    std::vector<Panel> rough, smooth;
    for (int p = 0; p < length(panels_); ++p)
      (errors[p] >= least ? rough : smooth).push_back(std::move(panels_[p]));
    panels_ = std::move(smooth);
    return rough;
  }

  /// The peak at the strongest receiver, if its energy came in the shape of the pulse.
  double peak() const {
    Eigen::RowVectorXd received = Eigen::RowVectorXd::Zero(delays_.size());
    double sent = 0, highest = 0;
    for (const Panel& panel : panels_) {
      for (int node = 0; node < panel.nodes(); ++node) {
        const double angle = Panel::node_angle(node, panel.nodes());
        const double power = (panel.high() - panel.low()) * std::sin(angle) / (panel.nodes() + 1) *
                             square(band_.size(panel.omega_at(angle)));
        received += power * panel.values().row(node).cwiseAbs2(), sent += power;
      }
    }
    for (const double value : problem_.pulse.values) highest = std::max(highest, std::abs(value));
    return std::sqrt(received.maxCoeff() / sent) * highest;
  }

  /// How many Gauss rules integrate the panel at every time.
  int gauss_pieces(const Panel& panel) const {
    const auto [earliest, latest] = std::ranges::minmax(problem_.times);
    const double longest = std::max(latest - delays_.minCoeff() - problem_.pulse.start,
                                    delays_.maxCoeff() + problem_.pulse.end() - earliest);
    const double phase = (panel.high() - panel.low()) * longest + 4 * panel.nodes();
    if (!(phase <= gauss_phase * most_gauss_pieces)) {
      fail("the times reach ", longest, " from when the pulse arrives, which is ",
           longest * panel.high() / (2 * pi), " periods; check their unit");
    }
    return int(pi / 2 * phase / gauss_phase) + 1;
  }

  // The interpolant turns evenly in θ, so the rule is laid in θ too. dω = (high − low) sin θ dθ/2.
  void add_integral(const Panel& panel, RealMatrix& values) const {
    const int pieces = gauss_pieces(panel);
    for (int first = 0; first < pieces; first += pieces_a_block) {
      RealVector edges, omega;
      for (int edge = first; edge <= std::min(first + pieces_a_block, pieces); ++edge)
        edges.push_back(pi * edge / pieces);
      const Quadrature rule = gauss_rule(edges, 16);
      for (const double angle : rule.nodes) omega.push_back(panel.omega_at(angle));
      const ComplexVector pulse = problem_.pulse.spectrum(omega);
      Eigen::VectorXcd weights(rule.size());
      for (int i = 0; i < rule.size(); ++i)
        weights[i] = pulse[i] * (rule.weights[i] * (panel.high() - panel.low()) / (2 * pi));
      ComplexMatrix spectra = weights.asDiagonal() * panel.sine_series(rule.nodes);
      apply_delays(omega, 1, spectra);
      add_oscillations(omega, std::move(spectra), problem_.times, problem_.threads, values);
    }
  }

  const SynthesisProblem& problem_;
  const FrequencyResponse& response_;
  Band band_;
  Eigen::RowVectorXd delays_;
  std::vector<Panel> panels_;
  RealVector used_;
};

}  // namespace

Waveform synthesise(const SynthesisProblem& problem, const FrequencyResponse& response) {
  return Synthesis(problem, response).run();
}

}  // namespace meanwave
