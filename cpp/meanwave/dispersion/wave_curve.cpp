#include "meanwave/dispersion/wave_curve.hpp"

namespace meanwave {
namespace {

// benchmarks/pulse_errors.py checks the error that these constants leave.
constexpr int nodes_with_root_count = 5, most_wave_nodes = 24;
/// A root is counted afresh if it lies further than this share of k* from where it was expected.
constexpr double largest_followed_miss = 3e-3;
/// Of a smooth curve, each node cuts the error by at least about this factor.
constexpr double hoped_gain_per_node = 2.5;
/// Foldy's k* only stands in for the true one, so its error counts for this share.
constexpr double foldy_share = 0.3;
/// However little a frequency matters, its response may be off by no more than this share.
constexpr double most_allowed_error = 0.3;

/// `values` starts with these for each wave type. Each is k*/k − 1.
enum WaveValue { foldy_value, paper_value, unbounded_value, values_per_wave };

int place_of(Wave wave, WaveValue which) { return int(wave) * values_per_wave + which; }

/// The amplitudes follow by rising |n|, so that a lower order's are the start of a higher one's.
/// This calls visit(effective wave, species, the host's wave, n) for each.
void for_each_amplitude(const Material& material, int order, const auto& visit) {
  for (int i = 0; i <= 2 * order; ++i) {
    for (const Wave effective : material.host.waves()) {
      for (int s = 0; s < material.species(); ++s) {
        for (const Wave wave : material.host.waves())
          visit(effective, s, wave, alternating(i) * ((i + 1) / 2));
      }
    }
  }
}

int order_of(const Material& material, const ComplexVector& values) {
  const int types = material.host.wave_types();
  return (length(values) - types * values_per_wave) / (types * types * material.species()) / 2;
}

Complex excess_of(Complex shift, Complex k) {
  return shift / (k * (principal_wavenumber(k, shift) + k));
}

/// To first order in the density, so that it has no branch point.
Complex foldy_excess(const Material& material, const std::vector<Response>& responses, Wave wave) {
  Complex sum = 0;
  for (int s = 0; s < material.species(); ++s) {
    for (int n = -responses[s].order(); n <= responses[s].order(); ++n)
      sum += material.structure->density(s) * responses[s].t(n, wave, wave).value();
  }
  const Complex k = material.host.wavenumber_of(wave);
  return -2.0 * imaginary_unit * sum / (k * k);
}

/// The response's relative change, per change in k*/k. It is the phase that a wave gathers before
/// it has crossed the plate and died away, or the record ends. A weak echo goes as k*/k − 1 itself.
double sensitivity(const WaveCurve::Exposure& exposure, double omega, Complex k, Complex excess) {
  const Complex wavenumber = k * (1.0 + excess);
  const double path = exposure.thickness + 1 / std::abs(wavenumber.imag());
  return std::min(omega * exposure.duration / std::abs(1.0 + excess), std::abs(k) * path) +
         1 / std::abs(excess);
}

double allowed_at(const WaveCurve& curve, double at) {
  const auto above = std::ranges::lower_bound(curve.omega, at) - curve.omega.begin();
  const double least = std::min(curve.allowed[std::max(int(above) - 1, 0)],
                                curve.allowed[std::min(int(above), length(curve.omega) - 1)]);
  return std::min(least, most_allowed_error);
}

/// Lagrange's polynomial. A node of a lower order has zeros for the amplitudes that it lacks.
ComplexVector interpolated(std::span<const WaveNode> nodes, double at) {
  ComplexVector sum;
  for (const WaveNode& node : nodes) {
    double weight = 1;
    for (const WaveNode& other : nodes)
      weight *= &other == &node ? 1 : (at - other.omega) / (node.omega - other.omega);
    sum.resize(std::max(sum.size(), node.values.size()));
    for (int i = 0; i < length(node.values); ++i) sum[i] += weight * node.values[i];
  }
  return sum;
}

/// The error estimates are not smooth, so they go linearly between the nearest node on each side.
void add_errors(const std::vector<WaveNode>& nodes, double at, BulkModel& bulk) {
  const WaveNode *below = nullptr, *above = nullptr;
  for (const WaveNode& node : nodes) {
    const WaveNode*& side = node.omega <= at ? below : above;
    if (!side || std::abs(node.omega - at) < std::abs(side->omega - at)) side = &node;
  }
  const double share = below && above ? (at - below->omega) / (above->omega - below->omega) : 0;
  const WaveNode &from = below ? *below : *above, &to = above ? *above : *below;
  for (const Wave wave : bulk.material.host.waves()) {
    bulk.errors.push_back(std::abs(bulk.material.host.wavenumber_of(wave)) *
                          ((1 - share) * from.errors[wave] + share * to.errors[wave]));
    bulk.corrections.push_back(std::lerp(from.corrections[wave], to.corrections[wave], share));
  }
}

Root root_with(Complex excess, const Medium& host, Wave wave) {
  const Complex k = host.wavenumber_of(wave);
  return {k * (1.0 + excess), k * k * excess * (2.0 + excess), parity_of(wave), wave};
}

/// The quasi-crystalline roots that continue those of the counted nodes.
std::optional<Roots> followed_roots(std::span<const WaveNode> counted, const Material& material,
                                    double at) {
  const ComplexVector values = interpolated(counted, at);
  Roots followed{{}, order_of(material, values)};
  for (const WaveNode& node : counted) {
    if (node.omega > at) followed.order = std::min(followed.order, order_of(material, node.values));
  }
  for (const Wave wave : material.host.waves()) {
    const Complex guess =
        root_with(values[place_of(wave, paper_value)], material.host, wave).wavenumber;
    const auto root = polish_root(material, followed.order, parity_of(wave), guess);
    if (!root || !(std::abs(root->wavenumber / guess - 1.0) < largest_followed_miss)) return {};
    followed.roots.push_back(*root);
  }
  return followed;
}

bool is_hopeless(const RealVector& misses) {
  const int left = most_wave_nodes - length(misses);
  if (length(misses) < 2 * nodes_with_root_count) return false;
  const double latest = std::min(misses.back(), misses.end()[-2]);
  return left <= 0 || !(latest < std::pow(hoped_gain_per_node, left));
}

}  // namespace

RealVector WaveCurve::wanted(int count) const {
  if (is_settled() || is_hopeless(misses)) return {};
  // The logarithm of |Π(ω − node)| over the allowed error. Phases grow with the frequency.
  RealVector log_errors, chosen;
  for (const double at : omega) log_errors.push_back(std::log(at / allowed_at(*this, at)));
  const auto place_node = [&](double at) {
    for (int i = 0; i < length(omega); ++i) log_errors[i] += std::log(std::abs(omega[i] - at));
  };
  for (const WaveNode& node : nodes) place_node(node.omega);
  if (length(nodes) < nodes_with_root_count) count = nodes_with_root_count - length(nodes);
  count = std::min(count, std::min(most_wave_nodes, length(omega)) - length(nodes));
  while (length(chosen) < count)
    place_node(
        chosen.emplace_back(omega[std::ranges::max_element(log_errors) - log_errors.begin()]));
  return chosen;
}

std::optional<WaveNode> WaveCurve::solve(const Material& material, double at) const {
  std::optional<Roots> paper;
  if (length(nodes) >= nodes_with_root_count)
    paper = followed_roots(std::span(nodes).first(nodes_with_root_count), material, at);
  const BulkWaves bulk(material, model, paper ? *paper : leading_roots(material, order),
                       order.has_value());
  const std::vector<Response> responses = material.responses(bulk.roots.order);
  WaveNode node{at, {}, {}, {}, bulk.corrections};
  RealVector amplitude_sums;
  for (const Wave wave : material.host.waves()) {
    const Complex k = material.host.wavenumber_of(wave);
    for (const Root& root : {bulk.paper[wave], bulk.unbounded[wave]}) {
      const Complex gap = principal_wavenumber(k, root.shift) - root.wavenumber;
      if (root.shift == 0.0 || std::abs(gap) > 1e-9 * std::abs(root.wavenumber)) return {};
    }
    const double of_phase =
        sensitivity(exposure, at, k, excess_of(bulk.roots.roots[wave].shift, k));
    node.values.insert(node.values.end(), {foldy_excess(material, responses, wave),
                                           excess_of(bulk.paper[wave].shift, k),
                                           excess_of(bulk.unbounded[wave].shift, k)});
    node.sensitivities.insert(node.sensitivities.end(),
                              {foldy_share * of_phase, of_phase, of_phase});
    node.errors.push_back(bulk.errors[wave] / std::abs(k));
    amplitude_sums.push_back(0);
  }
  const auto amplitude = [&](Wave effective, int s, Wave wave, int n) {
    return bulk.waves[effective].amplitudes[s][wave][n];
  };
  for_each_amplitude(material, bulk.roots.order, [&](Wave effective, int s, Wave wave, int n) {
    amplitude_sums[effective] += std::abs(amplitude(effective, s, wave, n).value());
  });
  for_each_amplitude(material, bulk.roots.order, [&](Wave effective, int s, Wave wave, int n) {
    const Wide t = responses[s].t(n, wave, wave);
    node.values.push_back(t.is_zero() ? 0 : (amplitude(effective, s, wave, n) / t).value());
    node.sensitivities.push_back(std::abs(t.value()) / amplitude_sums[effective]);
  });
  return node;
}

void WaveCurve::add(WaveNode node) {
  ComplexVector expected = interpolated(nodes, node.omega);
  expected.resize(node.values.size());
  double squares = 0;
  for (int i = 0; i < length(expected); ++i)
    squares += std::norm(node.sensitivities[i] * (expected[i] - node.values[i]));
  misses.push_back(std::sqrt(squares) / allowed_at(*this, node.omega));
  nodes.push_back(std::move(node));
}

bool WaveCurve::is_settled() const {
  return length(nodes) >= nodes_with_root_count && misses.back() <= 1 && misses.end()[-2] <= 1;
}

std::optional<BulkWaves> WaveCurve::waves(const Material& material, double at) const {
  const double step = omega[1] - omega[0];
  if (at < omega.front() - step || at > omega.back() + step) return {};
  const ComplexVector values = interpolated(nodes, at);
  BulkWaves bulk;
  bulk.material = material, bulk.roots.order = order_of(material, values);
  const std::vector<Response> responses = material.responses(bulk.roots.order);
  for (const Wave wave : material.host.waves()) {
    const Complex k = material.host.wavenumber_of(wave);
    const auto root_of = [&](WaveValue which) {
      return root_with(values[place_of(wave, which)], material.host, wave);
    };
    const double miss =
        std::abs(foldy_excess(material, responses, wave) - values[place_of(wave, foldy_value)]) *
        foldy_share * sensitivity(exposure, at, k, values[place_of(wave, unbounded_value)]);
    if (!(miss <= allowed_at(*this, at))) return {};
    bulk.paper.push_back(root_of(paper_value)), bulk.unbounded.push_back(root_of(unbounded_value));
  }
  bulk.roots.roots = model == Model::automatic ? bulk.bounded_roots() : bulk.unbounded;
  add_errors(nodes, at, bulk);

  const Potentials none(material.host.wave_types(), Harmonics(bulk.roots.order));
  for (const Root& root : bulk.roots.roots)
    bulk.waves.emplace_back(material.host, root, std::vector(material.species(), none));
  const Complex* next = &values[material.host.wave_types() * values_per_wave];
  for_each_amplitude(material, bulk.roots.order, [&](Wave effective, int s, Wave wave, int n) {
    bulk.waves[effective].amplitudes[s][wave][n] = responses[s].t(n, wave, wave) * *next++;
  });
  return bulk;
}

}  // namespace meanwave
