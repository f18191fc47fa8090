#include "meanwave/dispersion/bulk_model.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/blended_root.hpp"
#include "meanwave/dispersion/paper_error.hpp"

namespace meanwave {
namespace {

/// Far from contact, loops keep the orders whose |Tₙ| is at least this share of the largest.
constexpr double loop_order_share = 1e-3;
/// Near contact they go up to this order. Higher ones change k* far less than the model's error.
constexpr int contact_order = 12;
/// A step in the loops' weight is halved if it moves k* by more than this share of itself.
constexpr double largest_root_step = 0.1, least_loop_step = 1.0 / 256;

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
  const Complex k = host.wavenumber_of(slowest);
  const Root start{guess, (guess - k) * (guess + k), parity_of(slowest), slowest};
  return blended_root(material, paper.order, start).root.wavenumber;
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

/// The loops' change to the absorption is kept. Their change to the scattering loss fades with
/// `trust`, even for close pairs, and a dense material keeps only a part of any that they add.
/// Last, Im k* keeps a least share of the quasi-crystalline value, since the exact mean wave cannot
/// gain energy.
Root with_bounded_loss(const Root& root, const Root& paper, const LoopRegime& regime,
                       double contact) {
  const FittedConstants& fitted = regime.constants;
  const double of_paper = std::max(paper.wavenumber.imag(), 0.0), found = root.wavenumber.imag();
  double kept = regime.trust() / regime.weight_at(contact);
  if (found > of_paper)
    kept /= 1 + std::pow(regime.covered / fitted.half_added_loss_fraction, fitted.added_loss_power);
  const double loss = found - (found - of_paper) * (1 - kept) * regime.scattered_share;
  return moved_root(root, {0, std::max(loss, fitted.least_kept_loss * of_paper) - found});
}

/// `loss` is the corrected Im k*. The three-particle term is smaller than the correction by the
/// chance of a third particle nearby, φ, and by the wave that one sends from further off, √η.
/// The speed rests on the loops at `contact`, and the attenuation on the distant ones too.
Complex automatic_error(const LoopRegime& regime, double contact, Complex correction,
                        const PaperError& of_paper, double loss) {
  const FittedConstants& fitted = regime.constants;
  const double distant = std::sqrt(regime.strength), covered = regime.covered;
  const double real_share = fitted.speed_error + fitted.speed_error_by_strength * distant;
  const double imag_share =
      fitted.loss_error_by_fraction * covered + fitted.loss_error_by_strength * distant;
  const Complex of_pairs = of_paper.whole;
  const double least = std::min(fitted.least_loss_error * covered * loss, of_pairs.imag());
  const Complex faded{(1 - regime.weight_at(contact)) * of_pairs.real(),
                      (1 - regime.trust()) * regime.scattered_share * of_pairs.imag()};
  return Complex{real_share * std::abs(correction),
                 imag_share * std::abs(correction.imag()) + least} +
         fitted.faded_error * faded + of_paper.beyond_pairs;
}

/// `found` is the root with the material's loops. The attenuation gets the same share of the
/// quasi-crystalline error as the speed does.
Complex error_of_unequal_sizes(Material material, int order, const Root& found, Complex of_paper) {
  const Microstructure& structure = *material.structure;
  if (structure.smallest_contact() == structure.largest_contact()) return 0;
  material.loops = std::make_shared<BulkLoops>(material.loops->less_screened());
  const Complex change = blended_root(material, order, found).root.wavenumber - found.wavenumber;
  const double of_real = constants_of(material).unequal_error * std::abs(change.real());
  return {of_real, of_real < of_paper.real() ? of_paper.imag() * of_real / of_paper.real()
                                             : of_paper.imag()};
}

}  // namespace

std::vector<Root> BulkModel::bounded_roots() const {
  if (!material.is_passive()) return unbounded;
  const LoopRegime regime(material, roots.order,
                          crossing_wavenumber(material, {paper, roots.order}));
  std::vector<Root> bounded;
  for (int i = 0; i < length(paper); ++i) {
    bounded.push_back(
        with_bounded_loss(unbounded[i], paper[i], regime, material.structure->typical_contact()));
  }
  return bounded;
}

BulkModel::BulkModel(const Material& given, Model model, const Roots& start, bool is_order_given)
    : material(given),
      roots(start),
      paper(roots.roots),
      unbounded(paper),
      corrections(paper.size()) {
  const int order = roots.order;
  std::vector<PaperError> of_paper;
  for (const Root& root : paper)
    errors.push_back(of_paper.emplace_back(paper_error(given, order, root)).whole);
  if (!has_loops(model) || paper[0].shift == 0.0) return;
  const Complex crossing = crossing_wavenumber(given, roots);
  const LoopRegime regime(given, order, crossing);
  const int least =
      is_order_given ? order : isolated_order(given.particles, given.host, loop_order_share);
  const int highest = is_order_given ? least : std::max(least, contact_order);
  const auto loops_of = [&](Model which) {
    const LoopMedium medium(given, which, crossing, regime);
    return std::make_shared<BulkLoops>(given, medium, least, highest);
  };

  material.loops = loops_of(Model::automatic);
  const double contact = given.structure->typical_contact();
  for (int i = 0; i < length(paper); ++i) {
    const auto [found, spread] = blended_root(material, order, paper[i]);
    unbounded[i] = found;
    roots.roots[i] =
        given.is_passive() ? with_bounded_loss(found, paper[i], regime, contact) : found;
    const Complex k = roots.roots[i].wavenumber, correction = k - paper[i].wavenumber;
    errors[i] = automatic_error(regime, contact, correction, of_paper[i], k.imag()) +
                regime.constants.bounded_loss_error * part_sizes(k - found.wavenumber) +
                error_of_unequal_sizes(material, order, found, of_paper[i].whole);
    if (correction != 0.0) errors[i] += spread * part_sizes(correction) / std::abs(correction);
  }

  if (model != Model::automatic) {
    material.loops = loops_of(model);
    has_pair_resonance = material.loops->resonant();
    for (int i = 0; i < length(paper); ++i) {
      const std::optional<Root> root = continued(material, order, paper[i]);
      if (!root) {
        fail_with<ConvergenceError>(
            {"no-pair-wave", {}, {to_set("use", "model", {"auto"})}},
            "the pair model has no wave that continues the paper's k* = ", paper[i].wavenumber);
      }
      errors[i] += part_sizes(root->wavenumber - roots.roots[i].wavenumber);
      roots.roots[i] = unbounded[i] = *root;
    }
  }
  for (int i = 0; i < length(paper); ++i)
    corrections[i] = std::abs(paper[i].wavenumber / roots.roots[i].wavenumber - 1.0);
}

}  // namespace meanwave
