#include "meanwave/signals/synthesis.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave {
namespace {

/// A Gauss rule of 16 points integrates so many radians to rounding.
constexpr double gauss_phase = 10, most_gauss_pieces = 1e5;
/// Below the second number, the ends of a spectrum are rounding.
constexpr int most_widenings = 3;
constexpr double least_band_tolerance = 1e-9;
/// The integral is summed in blocks of so many Gauss rules and so many times, to bound its memory.
constexpr int pieces_per_block = 16, times_per_block = 256, columns_per_product = 96;

/// Adds Re Σ spectra(ω, receiver) exp(−iωt) to values(t, receiver).
void add_oscillations(const RealVector& omega, ComplexMatrix spectra, const RealVector& times,
                      int threads, RealMatrix& values) {
  const int count = length(times), size = std::min(count, times_per_block);
  const double step = count > 1 ? (times.back() - times[0]) / (count - 1) : 0;
  bool is_even = true;
  for (int t = 0; t < count; ++t)
    is_even &= std::abs(times[t] - times[0] - t * step) * omega.back() < 1e-10;

  // With even times, one table serves every block, once the block's start is put in the spectra.
  // Several blocks then go side by side, so that one receiver fills the kernel's tiles too.
  const int receivers = int(spectra.cols());
  const int together = is_even ? std::clamp(columns_per_product / receivers, 1, count / size) : 1;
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
      : problem_(problem), response_(response), band_(problem.pulses, problem.tolerance) {
    for (const Pulse& pulse : problem.pulses)
      start_ = std::min(start_, pulse.start), end_ = std::max(end_, pulse.end());
  }

  Waveform run() {
    find_delays();
    require_memory(8.0 * length(problem_.times) * double(delays_.size()), "the waveforms",
                   "give fewer points or times");
    gauss_pieces(0.75 * band_.high(), band_.high());  // refuses absurd times before more is solved
    const FrequencyResponse undelayed = [&](const RealVector& omega) {
      ComplexMatrix found = evaluate(omega);
      apply_delays(omega, -1, found);
      return found;
    };
    // Behind a very lossy specimen, the weakest frequencies of the pulse may be all that is left.
    // The band is then widened.
    std::optional<ResponseCurve> curve;
    double band_tolerance = problem_.tolerance, cut_error = 0;
    for (int widenings = 0;; ++widenings) {
      const double excess = curve.emplace(band_, undelayed, problem_.tolerance).edge_excess();
      cut_error = band_share * band_tolerance * excess;
      if (cut_error <= problem_.tolerance || widenings == most_widenings) break;
      band_tolerance = std::max(band_share * problem_.tolerance / excess, least_band_tolerance);
      band_ = Band(problem_.pulses, band_tolerance);
    }
    while (curve->error() > problem_.tolerance && length(used_) <= problem_.most_frequencies &&
           curve->refine()) {
    }
    RealMatrix values = RealMatrix::Zero(length(problem_.times), delays_.size());
    for (const auto& stretch : curve->stretches()) add_integral(stretch, values);
    std::ranges::sort(used_);
    used_.erase(std::unique(used_.begin(), used_.end()), used_.end());
    return {std::move(values), used_, std::max(curve->error(), cut_error)};
  }

 private:
  /// The columns of one pulse.
  ComplexMatrix::ColsBlockXpr columns_of(ComplexMatrix& values, int pulse) const {
    const auto count = values.cols() / length(problem_.pulses);
    return values.middleCols(pulse * count, count);
  }
  /// The band scales every pulse to the first one's peak, so its response carries this instead.
  double height_of(int pulse) const {
    return problem_.pulses[pulse].peak() / problem_.pulses[0].peak();
  }

  ComplexMatrix evaluate(const RealVector& omega) {
    used_.insert(used_.end(), omega.begin(), omega.end());
    ComplexMatrix found = response_(omega);
    for (int i = 0; i < length(problem_.pulses); ++i) columns_of(found, i) *= height_of(i);
    return found;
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
    const auto [earliest, latest] = time_span_;
    const double longest = std::max(latest - start_, end_ - earliest);
    RealVector omega{band_.quantile(0.25), band_.quantile(0.5), band_.quantile(0.75)};
    const double step = std::min(0.3 / longest, 0.01 * omega[0]);
    for (int i = 0; i < 3; ++i) omega.push_back(omega[i] + step);
    const ComplexMatrix h = evaluate(omega);
    delays_ =
        h.bottomRows(3).cwiseProduct(h.topRows(3).conjugate()).colwise().sum().cwiseArg() / step;
  }

  /// How many Gauss rules integrate a smooth response between these frequencies, at every time.
  int gauss_pieces(double low, double high) const {
    const auto [earliest, latest] = time_span_;
    const double longest =
        std::max(latest - delays_.minCoeff() - start_, delays_.maxCoeff() + end_ - earliest);
    if (!((high - low) * longest <= gauss_phase * most_gauss_pieces)) {
      fail("the times reach ", longest, " from when the pulse arrives, which is ",
           longest * high / (2 * pi), " periods; check their unit");
    }
    return int((high - low) * longest / gauss_phase) + 1;
  }

  void add_integral(const ResponseCurve::Stretch& stretch, RealMatrix& values) const {
    RealVector edges{stretch.edges[0]};
    for (int i = 1; i < length(stretch.edges); ++i) {
      const double low = stretch.edges[i - 1], high = stretch.edges[i];
      for (int piece = 1, pieces = gauss_pieces(low, high); piece <= pieces; ++piece)
        edges.push_back(std::lerp(low, high, double(piece) / pieces));
    }
    for (int first = 0; first + 1 < length(edges); first += pieces_per_block) {
      const int end = std::min(first + pieces_per_block + 1, length(edges));
      const Quadrature rule = gauss_rule({edges.begin() + first, edges.begin() + end}, 16);
      ComplexMatrix spectra = stretch.panel(rule.nodes);
      for (int own = 0; own < length(problem_.pulses); ++own) {
        const ComplexVector pulse = problem_.pulses[own].spectrum(rule.nodes);
        Eigen::VectorXcd weights(rule.size());
        for (int i = 0; i < rule.size(); ++i)
          weights[i] = pulse[i] * (rule.weights[i] / pi / height_of(own));
        columns_of(spectra, own) = weights.asDiagonal() * columns_of(spectra, own);
      }
      apply_delays(rule.nodes, 1, spectra);
      add_oscillations(rule.nodes, std::move(spectra), problem_.times, problem_.threads, values);
    }
  }

  const SynthesisProblem& problem_;
  const FrequencyResponse& response_;
  Band band_;
  std::ranges::minmax_result<double> time_span_ = std::ranges::minmax(problem_.times);
  Eigen::RowVectorXd delays_;
  RealVector used_;
  double start_ = INFINITY, end_ = -INFINITY;  ///< of all the pulses
};

}  // namespace

Waveform synthesise(const SynthesisProblem& problem, const FrequencyResponse& response) {
  return Synthesis(problem, response).run();
}

}  // namespace meanwave
