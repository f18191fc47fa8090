#include "meanwave/cluster/field.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

ClusterField::ClusterField(const Scene<double>& scene, const Configuration& configuration,
                           const FoldyLax<double>& factored, const Source& source)
    : scene_(scene), configuration_(configuration), source_(source) {
  for (int j = 0; j < configuration.size(); ++j) {
    if (source.clearance(configuration.positions[j]) <= scene.radii[configuration.kinds[j]]) {
      fail("a point source lies inside particle ", j, "; move it into the host");
    }
    incident_.push_back(source.expansion(scene.k, configuration.positions[j], scene.order));
  }
  outgoing_ = factored.solve(incident_);
  for (int j = 0; j < configuration.size(); ++j) {
    Wide scale = 1.0;  // (ka/2)ⁿ/n!
    for (int n = 0; n <= scene.order; ++n) {
      const Complex up = (outgoing_[j][n] / scale).value();
      const Complex down = n == 0 ? 0 : alternating(n) * (outgoing_[j][-n] / scale).value();
      amplitudes_.insert(amplitudes_.end(), {up + down, imaginary_unit * (up - down)});
      scale *= std::abs(scene.k) * scene.radii[configuration.kinds[j]] / (2 * (n + 1));
    }
  }
}

Harmonics ClusterField::exciting(int particle) const {
  Harmonics sum = incident_[particle];
  for (int j = 0; j < configuration_.size(); ++j) {
    if (j == particle) continue;
    const Point shift = configuration_.positions[particle] - configuration_.positions[j];
    add_translated(Translation::outgoing_to_regular, scene_.k, shift, outgoing_[j], sum);
  }
  return sum;
}

ComplexVector ClusterField::scattered(std::span<const Point> points, int threads) const {
  constexpr int chunk = 4096;
  ComplexVector values(points.size());
  parallel_for(round_up(length(points), chunk) / chunk, threads, [&](int index) {
    const int first = index * chunk;
    evaluate(points.subspan(first, std::min(chunk, length(points) - first)), &values[first]);
  });
  return values;
}

void ClusterField::evaluate(std::span<const Point> points, Complex* values) const {
  const int count = length(points), padded = round_up(count, simd::row_padding);
  const double scale = std::abs(scene_.k);
  RealVector x(padded), y(padded), real(padded), imag(padded);
  for (int p = 0; p < count; ++p) x[p] = scale * points[p].x, y[p] = scale * points[p].y;
  std::vector<int> in_cores;

  for (int j = 0; j < configuration_.size(); ++j) {
    check_interrupt();
    const Point centre = configuration_.positions[j];
    const Response& response = scene_.responses[configuration_.kinds[j]];
    // A point on the surface, to rounding, belongs to the host.
    const double radius = response.particle().radius() * (1 - 1e-11);
    const simd::Radiation wave{
        scale * centre.x,
        scale * centre.y,
        scale * response.particle().radius(),
        scale * radius,
        scene_.order,
        reinterpret_cast<const double*>(&amplitudes_[2L * (scene_.order + 1) * j]),
        scene_.hankel.cells()};
    simd::kernels().radiate(wave, x.data(), y.data(), count, real.data(), imag.data());

    std::optional<Harmonics> coefficients;
    for (int p = 0; p < count; ++p) {
      if (square(x[p] - wave.x) + square(y[p] - wave.y) >= square(wave.inside)) continue;
      const Point offset = points[p] - centre;
      if (response.particle().layers.empty() || offset.length() < response.particle().core_radius) {
        in_cores.push_back(p);
        continue;
      }
      if (!coefficients) coefficients = exciting(j);
      const WideVector excess = response.interior_excess(offset.length());
      const Complex direction = offset.direction();
      Complex turn = 1;
      for (int n = 0; n <= scene_.order; ++n, turn *= direction) {
        values[p] += ((*coefficients)[n] * excess[n]).value() * turn;
        if (n == 0) continue;
        values[p] += ((*coefficients)[-n] * excess[n]).value() * alternating(n) * std::conj(turn);
      }
    }
  }
  for (int p = 0; p < count; ++p) values[p] += Complex{real[p], imag[p]};
  for (const int p : in_cores) values[p] = -source_.value(scene_.k, points[p]);
}

}  // namespace meanwave
