#include "meanwave/signals/response_curve.hpp"

#include <numeric>
#include <span>
#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/base/random.hpp"

namespace meanwave {
namespace {

constexpr int first_frequencies = 54;
/// A panel serves at most so many gaps, and sees so many more frequencies on each side.
constexpr int gaps_per_panel = 40, panel_overlap = 14;
constexpr int most_mixtures = 6, watched_receivers = 2;
/// In tolerances: what the fits take for noise, and what a smooth piece may leave out.
constexpr double noise_share = 1e-3, roughness_share = 1e-2;
/// The gaps' errors are summed, since those of one missed echo add in step. The worst fit on fewer
/// nodes is mostly off by several times more than the whole one, so only this share of it counts.
/// An echo that no fit resolves can leave the tolerance over this share.
constexpr double error_share = 0.5;
constexpr int probes_per_piece = 8, most_halvings = 24;
/// A gap narrower than this share of its frequency is a jump in H, and is left alone.
constexpr double narrowest_gap = 1e-10;

/// A panel is fitted again once the size of H, by which its errors are divided, moves by this
/// share.
constexpr double stale_share = 0.05;

/// In [0, 1). At even steps in frequency, a late echo would pass for an early one.
double irregular(int index) { return Random(index).uniform(); }

double probe_angle(int index) { return pi * (index + 0.5) / probes_per_piece; }

// What only a few of many receivers see is lost in the mixtures. So the receivers that a first fit
// misses most join them, divided by `size` as they are.
Panel fitted_panel(const RealVector& omega, const ComplexMatrix& values, ComplexMatrix mixtures,
                   double size, double noise) {
  if (values.cols() <= most_mixtures) return {omega, values, mixtures, noise};
  const Panel first(omega, values, mixtures, noise, /*estimates_error=*/false);
  Eigen::RowVectorXd misses = ((first(omega) - values) / size).colwise().norm();
  mixtures.conservativeResize(Eigen::NoChange, most_mixtures + watched_receivers);
  for (int column = most_mixtures; column < mixtures.cols(); ++column) {
    Eigen::Index worst;
    misses.maxCoeff(&worst);
    mixtures.col(column) = values.col(worst) / size, misses[worst] = -1;
  }
  return {omega, values, mixtures, noise};
}

}  // namespace

ResponseCurve::ResponseCurve(const Band& band, const FrequencyResponse& response, double tolerance)
    : band_(band), response_(response), tolerance_(tolerance) {
  RealVector omega;
  for (int i = 0; i < first_frequencies; ++i) {
    const double share = (i + 0.05 + 0.9 * irregular(i)) / first_frequencies;
    omega.push_back(std::lerp(band.low(), band.high(), share));
  }
  add(omega);
}

double ResponseCurve::edge_excess() const {
  const double low = band_.low() > 0 ? values_.topRows(1).cwiseAbs().maxCoeff() : 0;
  const double size = mean_size();
  return size > 0 ? std::max(low, values_.bottomRows(1).cwiseAbs().maxCoeff()) / size : 0;
}

bool ResponseCurve::refine() {
  // Near the goal the steps are small, so that few solves go to waste.
  const double growth = std::clamp(0.05 * std::log(error_ / tolerance_), 0.04, 0.3);
  const int most = int(growth * length(omega_)) + 2;
  std::vector<int> worst(gaps_.size());
  std::iota(worst.begin(), worst.end(), 0);
  std::ranges::stable_sort(worst, std::greater{}, [&](int g) { return gaps_[g].error; });
  std::vector<bool> is_served(gaps_.size() + 2);
  RealVector omega;
  for (const int g : worst) {
    const Gap& gap = gaps_[g];
    if (length(omega) == most || gap.error * length(gaps_) < tolerance_) break;
    if (is_served[g + 1] || gap.high - gap.low < narrowest_gap * band_.high()) continue;
    is_served[g] = is_served[g + 2] = true;  // a new frequency mends the gaps beside it too
    const double shift = 0.1 * irregular(length(omega_) + length(omega));
    omega.push_back(std::clamp(gap.worst_omega, std::lerp(gap.low, gap.high, 0.25 + shift),
                               std::lerp(gap.low, gap.high, 0.65 + shift)));
  }
  std::ranges::sort(omega);
  if (!omega.empty()) add(omega);
  return !omega.empty();
}

void ResponseCurve::add(const RealVector& omega) {
  const ComplexMatrix found = response_(omega);
  values_.conservativeResize(length(omega_) + length(omega), found.cols());
  values_.bottomRows(length(omega)) = found;
  omega_.insert(omega_.end(), omega.begin(), omega.end());
  std::vector<int> rising(omega_.size());
  std::iota(rising.begin(), rising.end(), 0);
  std::ranges::sort(rising, {}, [&](int i) { return omega_[i]; });
  values_ = values_(rising, Eigen::all).eval();
  std::ranges::sort(omega_);
  fit();
}

// Scaled so that the length of a row is a little more than |H| at the strongest receiver.
ComplexMatrix ResponseCurve::mixtures() const {
  ComplexMatrix mixed = values_;
  if (values_.cols() > most_mixtures) {
    ComplexMatrix shares(values_.cols(), most_mixtures);
    Random random(0);
    for (Complex& share : shares.reshaped()) share = std::polar(1.0, pi * random.symmetric());
    mixed = product(values_, shares);
  }
  const double whole = mixed.stableNorm(), strongest = values_.colwise().stableNorm().maxCoeff();
  return whole > 0 ? mixed * (std::min(strongest * 2, values_.stableNorm()) / whole) : mixed;
}

/// The root mean square of H at the strongest receiver, weighted by the pulse's power.
double ResponseCurve::mean_size() const {
  Eigen::VectorXd weights(length(omega_));
  for (int i = 0; i < length(omega_); ++i)
    weights[i] = std::sqrt(gaps_[i + 1].high - gaps_[i].low) * band_.size(omega_[i]);
  weights.stableNormalize();
  return (weights.asDiagonal() * values_).colwise().stableNorm().maxCoeff();
}

void ResponseCurve::fit() {
  const int count = length(omega_);
  const std::vector<Gap> old_gaps = std::exchange(gaps_, {});
  for (int g = 0; g <= count; ++g)
    gaps_.push_back({g > 0 ? omega_[g - 1] : band_.low(), g < count ? omega_[g] : band_.high()});
  const double found = mean_size(), size = found > 0 ? found : 1;
  const ComplexMatrix mixed = mixtures() / size;
  // A stretch keeps its ends, so one that sees no new frequency need not be fitted again.
  const auto gap_at = [](const std::vector<Gap>& gaps, double low) {
    return int(std::ranges::lower_bound(gaps, low, {}, &Gap::low) - gaps.begin());
  };
  const auto seen_by = [&](int first_gap, int end_gap) {
    return std::pair(std::max(first_gap - 1 - panel_overlap, 0),
                     std::min(end_gap + panel_overlap, count));
  };
  const auto fit_between = [&](int first_gap, int end_gap) {
    check_interrupt();
    const auto [first, end] = seen_by(first_gap, end_gap);
    const RealVector nodes(omega_.begin() + first, omega_.begin() + end);
    Panel panel =
        fitted_panel(nodes, values_.middleRows(first, end - first),
                     mixed.middleRows(first, end - first), size, noise_share * tolerance_);
    measure(stretches_.emplace_back(Stretch{std::move(panel), {}, nodes, size}), first_gap,
            end_gap);
  };
  std::vector<Stretch> earlier = std::exchange(stretches_, {});
  if (count < gaps_per_panel + 2 * panel_overlap) earlier.clear(), fit_between(0, count + 1);
  for (Stretch& stretch : earlier) {
    const int first_gap = gap_at(gaps_, stretch.edges.front());
    const int gaps = gap_at(gaps_, stretch.edges.back()) - first_gap;
    const auto [first, end] = seen_by(first_gap, first_gap + gaps);
    if (std::ranges::equal(stretch.nodes, std::span(omega_).subspan(first, end - first)) &&
        std::abs(size / stretch.size - 1) < stale_share) {
      std::copy_n(&old_gaps[gap_at(old_gaps, stretch.edges.front())], gaps, &gaps_[first_gap]);
      stretches_.push_back(std::move(stretch));
      continue;
    }
    const int panels = round_up(gaps, gaps_per_panel) / gaps_per_panel;
    for (int p = 0; p < panels; ++p)
      fit_between(first_gap + p * gaps / panels, first_gap + (p + 1) * gaps / panels);
  }
  error_ = 0;
  for (const Gap& gap : gaps_) error_ += gap.error;
}

// A piece is smooth if the last term of its Chebyshev series is small. Otherwise it is halved.
void ResponseCurve::measure(Stretch& stretch, int first_gap, int end_gap) {
  struct Piece {
    double low, high;
    int gap;
  };
  std::vector<Piece> pieces, halves;
  for (int g = first_gap; g < end_gap; ++g) pieces.push_back({gaps_[g].low, gaps_[g].high, g});
  stretch.edges = {pieces[0].low};
  for (int halvings = 0; !pieces.empty(); ++halvings, pieces = std::exchange(halves, {})) {
    RealVector omega;
    for (const Piece& piece : pieces) {
      for (int i = 0; i < probes_per_piece; ++i)
        omega.push_back(std::lerp(piece.low, piece.high, square(std::sin(probe_angle(i) / 2))));
    }
    const auto [mixed, errors] = stretch.panel.probe(omega);
    for (int row = 0; const auto [low, high, g] : pieces) {
      Eigen::RowVectorXcd last_term = Eigen::RowVectorXcd::Zero(mixed.cols());
      double error = 0, mean = 0;
      for (int i = 0; i < probes_per_piece; ++i, ++row) {
        const double weight = std::sin(probe_angle(i)) * pi / (2 * probes_per_piece);
        last_term += alternating(i) * weight * mixed.row(row);
        error += weight * errors[row], mean += weight * errors[row] * omega[row];
      }
      const double share = band_.peak_share(low, high);
      if (last_term.norm() * share > roughness_share * tolerance_ && halvings < most_halvings) {
        halves.insert(halves.end(), {{low, (low + high) / 2, g}, {(low + high) / 2, high, g}});
        continue;
      }
      stretch.edges.push_back(high);
      Gap& gap = gaps_[g];
      gap.error += error_share * error * share;
      if (error * share > gap.worst_error)
        gap.worst_error = error * share, gap.worst_omega = mean / error;
    }
  }
  std::ranges::sort(stretch.edges);
}

}  // namespace meanwave
