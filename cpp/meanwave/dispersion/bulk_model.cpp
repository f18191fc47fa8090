#include "meanwave/dispersion/bulk_model.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/paper_error.hpp"

namespace meanwave {
namespace {

/// Far from contact, loops keep the orders whose |Tₙ| is at least this share of the largest.
constexpr double loop_order_share = 1e-3;
/// Near contact they go up to this order. Higher ones change k* far less than the model's error.
constexpr int contact_order = 12;
/// A step in the loops' weight is halved if it moves k* by more than this share of itself.
constexpr double largest_root_step = 0.1, least_loop_step = 1.0 / 256;
/// A polished root is the one that was sought if it is within this share of its guess.
constexpr double largest_guess_miss = 0.3;

/// The quasi-crystalline k* of the host's slowest wave, which dominates the loops.
Complex crossing_wavenumber(const Material& material, const Roots& paper) {
  const Medium& host = material.host;
  const Wave slowest = host.slowest_wave();
  const auto known = std::ranges::find(paper.roots, slowest, &Root::wave);
  if (known != paper.roots.end()) return known->wavenumber;
  // A full search would cost more than the loops do, and all wave types change alike.
  const Root& other = paper.roots.at(0);
  const Complex guess =
      other.wavenumber * host.wavenumber_of(slowest) / host.wavenumber_of(other.wave);
  const std::optional<Root> nearby = polish_root(material, paper.order, parity_of(slowest), guess);
  if (nearby && std::abs(nearby->wavenumber / guess - 1.0) < largest_guess_miss)
    return nearby->wavenumber;
  return find_roots(material, {.order = paper.order, .wave = slowest}).roots[0].wavenumber;
}

/// Follows a root as the weight of the loops rises from 0 to 1.
std::optional<Root> continued(Material material, int order, Root root) {
  double reached = 0;
  for (double step = 1; reached < 1;) {
    material.loop_weight = std::min(reached + step, 1.0);
    const std::optional<Root> next = polish_root(material, order, root.parity, root.wavenumber);
    if (next && std::abs(next->wavenumber / root.wavenumber - 1.0) < largest_root_step) {
      root = *next, reached = material.loop_weight;
    } else if ((step /= 2) < least_loop_step) {
      return {};
    }
  }
  return root;
}

/// Keeps Im k* to a least share of the quasi-crystalline value, since the exact mean wave cannot
/// gain energy. Of any attenuation that the loops add, a dense material keeps only a part.
Root with_bounded_loss(const Root& root, const Root& paper, const LoopRegime& regime) {
  const FittedConstants& fitted = regime.constants;
  const double of_paper = std::max(paper.wavenumber.imag(), 0.0), found = root.wavenumber.imag();
  double loss = std::max(found, fitted.least_kept_loss * of_paper);
  const double dense = regime.covered / fitted.half_added_loss_fraction;
  if (loss > of_paper)
    loss = std::lerp(of_paper, loss, 1 / (1 + std::pow(dense, fitted.added_loss_power)));
  return moved_root(root, {0, loss - found});
}

Complex part_sizes(Complex z) { return {std::abs(z.real()), std::abs(z.imag())}; }

/// `loss` is the corrected Im k*. The three-particle term is smaller than the correction by the
/// chance of a third particle nearby, φ, and by the wave that one sends from further off, √η.
Complex automatic_error(const LoopRegime& regime, Complex correction, Complex of_paper,
                        double loss) {
  const FittedConstants& fitted = regime.constants;
  const double distant = std::sqrt(regime.strength), covered = regime.covered;
  const double real_share = fitted.speed_error + fitted.speed_error_by_strength * distant;
  const double imag_share =
      fitted.loss_error_by_fraction * covered + fitted.loss_error_by_strength * distant;
  const double least = std::min(fitted.least_loss_error * covered * loss, of_paper.imag());
  return Complex{real_share * std::abs(correction),
                 imag_share * std::abs(correction.imag()) + least} +
         fitted.faded_error * (1 - regime.trust()) * of_paper;
}

}  // namespace

BulkModel::BulkModel(const Material& given, Model model, const Roots& paper, bool is_order_given)
    : material(given), roots(paper), corrections(paper.roots.size()) {
  for (const Root& root : paper.roots) errors.push_back(paper_error(given, paper.order, root));
  if (!has_loops(model) || paper.roots[0].shift == 0.0) return;
  const Complex crossing = crossing_wavenumber(given, paper);
  const LoopRegime regime(given, paper.order, crossing);
  const int least =
      is_order_given ? paper.order : isolated_order(given.particles, given.host, loop_order_share);
  const int highest = is_order_given ? least : std::max(least, contact_order);
  const auto loops_of = [&](Model which) {
    const LoopMedium medium(given, which, crossing, regime.trust());
    return std::make_shared<BulkLoops>(given, medium, least, highest);
  };

  material.loops = loops_of(Model::automatic);
  std::vector<std::optional<Root>> found;
  for (const Root& start : paper.roots) found.push_back(continued(material, paper.order, start));
  if (std::ranges::all_of(found, [](const auto& root) { return root.has_value(); })) {
    for (int i = 0; i < length(found); ++i) {
      const Root& start = paper.roots[i];
      roots.roots[i] = given.is_passive() ? with_bounded_loss(*found[i], start, regime) : *found[i];
      const Complex k = roots.roots[i].wavenumber;
      errors[i] = automatic_error(regime, k - start.wavenumber, errors[i], k.imag()) +
                  regime.constants.bounded_loss_error * part_sizes(k - found[i]->wavenumber);
    }
  } else {
    material.loops = nullptr;
  }

  if (model != Model::automatic) {
    material.loops = loops_of(model);
    has_pair_resonance = material.loops->resonant();
    for (int i = 0; i < length(paper.roots); ++i) {
      const std::optional<Root> root = continued(material, paper.order, paper.roots[i]);
      if (!root) {
        fail_with<ConvergenceError>({"no-pair-wave", {}, {to_set("use", "model", {"auto"})}},
                                    "the pair model has no wave that continues the paper's k* = ",
                                    paper.roots[i].wavenumber);
      }
      errors[i] += part_sizes(root->wavenumber - roots.roots[i].wavenumber);
      roots.roots[i] = *root;
    }
  }
  for (int i = 0; i < length(paper.roots); ++i)
    corrections[i] = std::abs(paper.roots[i].wavenumber / roots.roots[i].wavenumber - 1.0);
}

}  // namespace meanwave
