#include "meanwave/enclosure/wall.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {
namespace {

/// A wave that is smaller on the wall has a t, its square, near the end of a double's range.
constexpr double faintest_wave = 1e-140;

Particle empty_wall(Fluid inside, double radius, const Surround& surround) {
  if (inside.is_solid()) fail("a wall needs a fluid inside it");
  Particle particle = Particle::penetrable(radius, inside);
  for (const Layer& layer : surround.jacket) {
    if (!(layer.radius > particle.radius()))
      fail("the radii of a jacket must rise from that of its disc");
    particle.layers.push_back(layer);
  }
  return particle;
}

}  // namespace

Wall::Wall(Fluid inside, double radius, const Surround& surround, int modes)
    : empty_(empty_wall(inside, radius, surround)),
      inner_k_(inside.wavenumber),
      outer_k_(surround.fluid.wavenumber),
      density_ratio_(surround.fluid.density / inside.density),
      regular_(empty_, surround.fluid, modes),
      outgoing_(empty_, surround.fluid, modes, {0.0, 1.0}) {
  // Solids scale what lies within them, so each solution is taken per unit of its seed.
  for (int n = 0; n <= modes; ++n) {
    const auto& [regular, outgoing] = regular_.outside(n);
    empty_t_.push_back(outgoing / regular);
    entries_.push_back(regular_.innermost(n).regular / regular);
    echoes_.push_back(-entries_[n] * outgoing_.outside(n).regular /
                      outgoing_.innermost(n).outgoing);
  }
}

Complex Wall::enclose(int mode, Complex t) const {
  return (empty_t_[mode] + sensitivity(mode, t) / gain(mode, t) * t).value();
}

Wide Wall::sensitivity(int mode, Complex t) const {
  const Wide entry = entries_[mode] * gain(mode, t);
  return entry * entry * density_ratio_;
}

Wide Wall::echo(int mode, Complex t) const { return echoes_[mode] * gain(mode, t); }

WallWaves Wall::waves(const ComplexVector& t, const Harmonics& incident) const {
  Harmonics inward(incident.top()), outward(incident.top());
  for (int n = -incident.top(); n <= incident.top(); ++n) {
    const int mode = std::abs(n);
    inward[n] = incident[n] * entries_[mode] * gain(mode, t[mode]);
    outward[n] = inward[n] * t[mode];
  }
  return with_leaving(std::move(inward), std::move(outward), incident);
}

WallWaves Wall::with_leaving(Harmonics inward, Harmonics outward, const Harmonics& incident) const {
  Harmonics leaving(incident.top());
  for (int n = -incident.top(); n <= incident.top(); ++n)
    leaving[n] =
        empty_t_[std::abs(n)] * incident[n] + entries_[std::abs(n)] * outward[n] * density_ratio_;
  return {std::move(inward), std::move(outward), std::move(leaving)};
}

ComplexVector Wall::field(const WallWaves& waves, std::span<const Point> points,
                          const Contents& contents) const {
  const int top = waves.inward.top();
  const auto in_jacket = [&](const Stack& stack, Wide Amplitudes::* seed, Point point) {
    WideVector ladder = stack.field(point.length());
    for (int n = 0; n <= modes(); ++n) ladder[n] = ladder[n] / (stack.innermost(n).*seed);
    return with_angles(ladder, point.direction());
  };
  ComplexVector values;
  std::vector<Point> inner;
  std::vector<int> indices;
  for (const Point point : points) {
    check_interrupt();
    if (!holds(point)) {
      values.push_back(superposed(waves.leaving, outgoing_waves(outer_k_, point, top)));
    } else if (point.length() > empty_.layers[0].radius) {
      values.push_back(
          superposed(waves.inward, in_jacket(regular_, &Amplitudes::regular, point)) +
          superposed(waves.outward, in_jacket(outgoing_, &Amplitudes::outgoing, point)));
    } else {
      indices.push_back(length(values));
      inner.push_back(point);
      values.push_back(superposed(waves.inward, regular_waves(inner_k_, point, top)));
    }
  }
  if (inner.empty()) return values;
  Source source;
  for (int n = -top; n <= top; ++n) {
    source.modes.push_back({n, waves.inward[n].value()});
    if (!is_finite(source.modes.back().amplitude))
      fail("the field inside the wall overflows; move the point source further off");
  }
  const ComplexVector scattered = contents(source, inner);
  for (int i = 0; i < length(inner); ++i) values[indices[i]] += scattered[i];
  return values;
}

ComplexVector Wall::scattered(const Source& source, const WallWaves& waves,
                              std::span<const Point> points, const Contents& contents) const {
  const Incident incident{{source}};
  ComplexVector values = field(waves, points, contents);
  for (int p = 0; p < length(points); ++p) {
    if (holds(points[p])) values[p] -= incident.value({1, outer_k_}, points[p])[0];
  }
  return values;
}

FilledWall::FilledWall(const Wall& wall, ComplexMatrix t, int modes)
    : wall_(wall),
      modes_(modes),
      scales_(wave_sizes(wall.inner_k_ * wall.empty_.layers[0].radius, wall.modes())),
      roots_(t.rows()),
      scaled_(std::move(t)) {
  const int size = int(scaled_.rows());
  require_memory(40.0 * square(size), "the modes of the wall", to_lower("order"));
  Eigen::VectorXd scales(size);
  for (Wide& scale : scales_)
    scale = scale.value().real() < faintest_wave ? 0.0 : Wide(1.0) / scale;
  for (int c = 0; c < size; ++c) {
    const Wide& scale = scales_[order_of_channel(c)];
    scales[c] = scale.value().real();
    roots_[c] = scale.is_zero() ? 0 : (wall.echoes_[order_of_channel(c)].sqrt() / scale).value();
  }
  scaled_ = scales.asDiagonal() * scaled_ * scales.asDiagonal();
  system_.resize(size, 2 * modes + 1, /*clear=*/true);
  system_.factor([&] {
    Eigen::VectorXcd column(size);
    for (int j = 0; j < size; ++j) {
      column = scaled_.col(j) * roots_[j];
      for (int row = 0; row <= 2 * modes; ++row) system_.set_border(row, j, column[row]);
      column.array() *= -roots_.array();
      column[j] += 1;
      system_.set_column(j, &column[j]);
    }
  });
}

ComplexMatrix FilledWall::t_matrix(const WideVector& units) const {
  const int size = 2 * modes_ + 1;
  Eigen::VectorXcd entries(size);
  for (int c = 0; c < size; ++c) {
    const int n = order_of_channel(c);
    entries[c] = scales_[n].is_zero() ? 0 : (wall_.entries_[n] / (scales_[n] * units[n])).value();
  }
  ComplexMatrix t = wall_.density_ratio_ * entries.asDiagonal() *
                    (scaled_.topLeftCorner(size, size) + system_.border_form()) *
                    entries.asDiagonal();
  for (int c = 0; c < size; ++c) {
    const int n = order_of_channel(c);
    t(c, c) += (wall_.empty_t_[n] / (units[n] * units[n])).value();
  }
  if (!t.allFinite())
    fail<ConvergenceError>(
        "the T-matrix of the wall overflows: a fluid is too lossy for this radius");
  return t;
}

WallWaves FilledWall::waves(const Harmonics& given) const {
  const Harmonics incident = given.to_order(wall_.modes());
  WideVector entries, sizes;
  for (int n = 0; n <= wall_.modes(); ++n) {
    sizes.push_back(scales_[n].is_zero() ? 0.0 : Wide(1.0) / scales_[n]);
    entries.push_back(wall_.entries_[n] * sizes[n]);
  }
  const Eigen::VectorXcd direct = channels_of(incident, entries);
  const Eigen::VectorXcd echoes =
      roots_.cwiseProduct(system_.solve(roots_.cwiseProduct(scaled_.lazyProduct(direct))));
  Harmonics inward = harmonics_of(echoes, scales_);
  for (int n = -wall_.modes(); n <= wall_.modes(); ++n)
    inward[n] += wall_.entries_[std::abs(n)] * incident[n];
  const Eigen::VectorXcd falling = direct + echoes;
  return wall_.with_leaving(std::move(inward), harmonics_of(scaled_.lazyProduct(falling), sizes),
                            incident);
}

}  // namespace meanwave
