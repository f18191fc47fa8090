#include "meanwave/crystal/band_search.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// |D| is linear across a bracket of this relative width.
constexpr double linear_share = 1e-3;
/// Across one of this width that holds a single band, a line is still a fair guess.
constexpr double wide_share = 0.2;
/// So many of the bands just below are divided out of D.
constexpr int deflated_bands = 3;
/// It is added to |ω/root − 1|, so that a count exactly on a band does not divide by zero.
constexpr double least_band_offset = 1e-15;
/// A step that is this share of the one before shows convergence.
constexpr double fast_shrinking = 0.03;
/// Rounding may make counts disagree that are this close.
constexpr double doubtful_share = 1e-5;

/// The r between `middle` and `end` at which log |D| − m log |ω − r| is linear through all three.
double fitted_root(const BandCount& outer, const BandCount& middle, const BandCount& end, int m) {
  const double span = end.omega - middle.omega, beyond = (middle.omega - outer.omega) / span;
  const double share = 1 / (1 + beyond);  // of `outer`, in a linear interpolation at `middle`
  const double bend = (middle.log_size - share * outer.log_size - (1 - share) * end.log_size) / m;
  // In u = log(x/(1 − x)), where x is r's place in the span, the equation is nearly linear.
  double u = bend, low = -700, high = 700, x = 0.5;
  for (int step = 0; step < 60; ++step) {
    u = std::clamp(u, -600.0, 600.0);
    x = 1 / (1 + std::exp(-u));
    const double rest = 1 / (1 + std::exp(u));
    const double misfit = (1 - share) * u + share * std::log(x / (x + beyond)) - bend;
    if (std::abs(misfit) < 1e-9) break;
    (misfit < 0 ? low : high) = u;
    u -= misfit / (1 - share + share * rest * beyond / (x + beyond));
    if (!(u > low && u < high)) u = (low + high) / 2;
  }
  return middle.omega + x * span;
}

}  // namespace

void BandSearch::add(double omega) {
  const auto place = std::ranges::lower_bound(counts_, omega, {}, &BandCount::omega);
  if (place != counts_.end() && place->omega == omega) return;
  BandCount found = count_(omega);
  found.log_size = std::max(found.log_size, -1e300);
  const auto agree = [&](const BandCount& other, bool is_wrong) {
    if (!is_wrong) return;
    if (!is_rough_ && std::abs(other.omega - omega) > doubtful_share * omega) {
      fail_with<ConvergenceError>(
          {"uncountable-bands", {}, {to_call("use", "bloch_wavenumbers")}},
          "the number of bands falls between omega = ", std::min(omega, other.omega), " and ",
          std::max(omega, other.omega),
          ", so a material's dispersion is not that of a passive one, or the order is too low");
    }
    found.below = other.below;
  };
  if (place != counts_.begin()) agree(place[-1], found.below < place[-1].below);
  if (place != counts_.end()) agree(*place, found.below > place->below);
  counts_.insert(place, found), newest_ = omega;
}

void BandSearch::try_around(double omega, double share) {
  if (omega > 0) add(omega * (1 - std::min(share, 0.5))), add(omega * (1 + std::min(share, 0.5)));
}

// The number of bands rises about as ω², and the steps grow if it does not.
int BandSearch::enclose(int band) {
  if (counts_.empty()) add(guess_);
  for (double least = 1.02; counts_.back().below <= band;
       least = std::min(least * least, stride_)) {
    const double ratio = std::sqrt((band + 1.5) / (counts_.back().below + 0.5));
    add(counts_.back().omega * std::clamp(ratio, least, stride_));
  }
  for (double most = 0.98; counts_.front().below > band; most = std::max(most * most, 1e-2)) {
    const double omega = counts_.front().omega;
    if (omega <= lowest_) return 0;
    if (omega < 1e-30 * guess_)
      fail<ConvergenceError>("the crystal has bands below omega = ", omega,
                             ", so it is not stable");
    const double ratio = std::sqrt((band + 0.25) / (counts_.front().below + 0.5));
    add(band == 0 && lowest_ > 0 ? lowest_
                                 : std::max(omega * std::min(std::max(ratio, 0.3), most), lowest_));
  }
  return int(std::ranges::upper_bound(counts_, band, {}, &BandCount::below) - counts_.begin());
}

BandCount BandSearch::deflated(int place) const {
  BandCount count = counts_[place];
  double product = 1;
  for (const double root : std::span(found_).last(std::min(deflated_bands, length(found_))))
    product *= std::abs(count.omega / root - 1) + least_band_offset;
  count.log_size -= std::log(product);
  return count;
}

double BandSearch::estimate(int place, int band) const {
  const BandCount low = deflated(place - 1), high = deflated(place);
  const int held = high.below - low.below;
  const double span = high.omega - low.omega;
  if (high.omega > 4 * low.omega)
    return std::max(std::sqrt(low.omega * high.omega), high.omega / 4);
  if (high.below == BandCount::endless) return low.omega + span / 2;
  // The third count is best beside the newer end. It must not lie on a band that has been found.
  const bool has_before =
      place > 1 && counts_[place - 2].below == low.below &&
      (found_.empty() || counts_[place - 2].omega > (1 + doubtful_share) * found_.back());
  const bool has_after = place + 1 < length(counts_) && counts_[place + 1].below == high.below;
  if (has_before && (!has_after || newest_ != high.omega))
    return fitted_root(deflated(place - 2), low, high, held);
  if (has_after) return fitted_root(deflated(place + 1), high, low, held);
  if (span < linear_share * high.omega || (held == 1 && span < wide_share * high.omega))
    return low.omega + span / (1 + std::exp((high.log_size - low.log_size) / held));
  return low.omega + span * std::clamp((band + 0.5 - low.below) / held, 0.2, 0.8);
}

bool BandSearch::is_dip(int place) const {
  if (place == 0 || place + 1 == length(counts_)) return false;
  const BandCount &before = counts_[place - 1], &after = counts_[place + 1];
  const double beside = std::min(before.log_size, after.log_size);
  return after.below == before.below + 1 &&
         counts_[place].log_size < beside + std::log(fast_shrinking);
}

BandSearch::Bracket BandSearch::bracket(int band, double tolerance) {
  double moves[2] = {INFINITY, INFINITY};  // the last two steps from the nearer end
  for (;;) {
    const int place = enclose(band);
    if (place == 0) return {counts_[0], counts_[0], 0};
    const BandCount low = counts_[place - 1], high = counts_[place];
    const double root = estimate(place, band), allowed = tolerance * high.omega;
    if (high.omega - low.omega <= allowed) return {low, high, root};
    // Steps that shrink ever faster bound what is left of a single band.
    const double step = std::min(root - low.omega, high.omega - root);
    const bool is_converging = moves[0] < INFINITY && moves[1] < fast_shrinking * moves[0] &&
                               step * moves[0] < square(moves[1]);
    if (is_converging && square(step) < fast_shrinking * allowed * moves[1] &&
        is_dip(step == root - low.omega ? place - 1 : place))
      return {low, high, root};
    // A step of half the tolerance from an end that is near enough closes the bracket.
    double next = std::clamp(root, low.omega + 0.49 * allowed, high.omega - 0.49 * allowed);
    double move = std::min(next - low.omega, high.omega - next);
    if (!(move < 0.5 * moves[0]) && high.omega < 4 * low.omega)
      next = (low.omega + high.omega) / 2, move = moves[1] = INFINITY;
    moves[0] = moves[1], moves[1] = move;
    add(next);
  }
}

double BandSearch::estimate_roughly(int band, double share) {
  is_rough_ = true;
  while (share > doubtful_share && bracket(band, share).high.below == BandCount::endless)
    share /= 2;
  const auto [low, high, root] = bracket(band, share);
  return high.below == BandCount::endless ? low.omega : high.omega;
}

double BandSearch::find(int band, double tolerance) {
  const auto [low, high, root] = bracket(band, tolerance);
  if (high.below == BandCount::endless) {
    fail<ConvergenceError>("resonances pile up without end near omega = ", high.omega,
                           ", as they do ", "at a plasmon, and band ", band,
                           " lies among them; ask for fewer bands");
  }
  // The bands of one bracket are divided out together, after the last of them.
  if (root > 0 && high.below == band + 1) found_.insert(found_.end(), high.below - low.below, root);
  return root;
}

}  // namespace meanwave
