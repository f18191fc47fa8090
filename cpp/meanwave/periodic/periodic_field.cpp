#include "meanwave/periodic/periodic_field.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/fields/wave_sum.hpp"
#include "meanwave/particles/body.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// A point within the reach of a particle's image.
struct NearbyPoint {
  int point;
  Point offset;   ///< from that image's centre
  Complex phase;  ///< of that image
};

/// Divides by these to turn a slot of the lattice sums into the sum of Uₗ.
Harmonics slot_scales(Complex k, double radius, int top) {
  return with_angles(wave_scales(2 * radius * k, top), 1);
}

class FieldBuilder {
 public:
  FieldBuilder(const PeriodicField& field, std::span<const Point> points)
      : field_(field),
        scene_(field.scene),
        host_(scene_.host),
        configuration_(field.configuration),
        points_(points),
        radius_(scale_of_sums(scene_, configuration_)),
        nearby_points_(configuration_.size()) {
    for (int j = 0; j < configuration_.size(); ++j)
      outgoing_.push_back(to_outgoing(response(j), field.solutions[j].col(0)));
  }

  ComplexVector build(int threads) {
    const std::vector<int> outside = sort_points();
    std::vector<Point> in_host;
    for (const int p : outside) in_host.push_back(points_[p]);
    ComplexMatrix values = ComplexMatrix::Zero(host_.wave_types(), length(points_));
    values(Eigen::all, outside) = outgoing_field(in_host, threads);
    if (std::ranges::any_of(nearby_points_, [](const auto& own) { return !own.empty(); }))
      add_near_fields(values, threads);
    return {values.data(), values.data() + values.size()};
  }

 private:
  const Response& response(int particle) const {
    return scene_.responses[configuration_.kinds[particle]];
  }
  bool is_inside(int particle, Point offset) const {
    return offset.length() < response(particle).particle().radius() * (1 - surface_rounding);
  }

  /// Fills `nearby_points_`, and returns the points that lie in no particle's circle.
  std::vector<int> sort_points() {
    const auto [first, second] = configuration_.periods();
    std::vector<int> outside;
    for (int p = 0; p < length(points_); ++p) {
      if (p % 256 == 0) check_interrupt();
      bool is_outside = true;
      for (int j = 0; j < configuration_.size(); ++j) {
        const Particle& particle = response(j).particle();
        const Point apart = points_[p] - configuration_.positions[j];
        const double reach = particle.body ? particle.body->reach() : particle.radius();
        for_each_lattice_point(first, second, apart, reach, [&](Point shift) {
          if (!particle.body && !is_inside(j, apart - shift)) return;
          nearby_points_[j].push_back({p, apart - shift, field_.bloch.phase_at(shift)});
          is_outside &= !is_inside(j, apart - shift);
        });
      }
      if (is_outside) outside.push_back(p);
    }
    return outside;
  }

  // By Graf's theorem, the outgoing coefficient l + n gives the regular one of order n the factor
  // Uₗ.
  ComplexMatrix outgoing_field(std::span<const Point> points, int threads) const {
    const int reach = central_order(host_), top = scene_.order + reach, types = host_.wave_types();
    const LatticeSums sums(
        host_, configuration_,
        {field_.bloch, radius_, top, field_.tolerance, LatticeSums::Use::reading});
    ComplexMatrix weights = ComplexMatrix::Zero(types, sums.slots() * configuration_.size());
    for (const Wave wave : host_.waves()) {
      const Harmonics scales = slot_scales(host_.wavenumber_of(wave), radius_, top);
      Potentials local(types, Harmonics(reach));
      for (int j = 0; j < configuration_.size(); ++j) {
        const Harmonics padded = outgoing_[j][wave].to_order(top + reach);
        for (int l = -top; l <= top; ++l) {
          for (int n = -reach; n <= reach; ++n) local[wave][n] = padded[l + n] / scales[l];
          const FieldValue value = central_value(host_, local);
          for (int c = 0; c < types; ++c) {
            weights(c, j * sums.slots() + sums.slot(0, l)) += value[c];
            if (wave == shear_wave) weights(c, j * sums.slots() + sums.slot(1, l)) -= value[c];
          }
        }
      }
    }
    return sums.combined(points, weights, threads);
  }

  /// What falls on a particle from all the others and from all images.
  Potentials arriving(int particle, const LatticeSums& sums) const {
    const int order = scene_.order;
    const ComplexMatrix all = sums.between({particle, 1}, {0, configuration_.size()});
    Potentials regular(host_.wave_types(), Harmonics(order));
    for (const Wave wave : host_.waves()) {
      const Harmonics scales = slot_scales(host_.wavenumber_of(wave), radius_, 2 * order);
      for (int j = 0; j < configuration_.size(); ++j) {
        const Complex* own = &all(j * sums.slots(), 0);
        for (int l = -2 * order; l <= 2 * order; ++l) {
          const Wide sum =
              Wide(own[sums.slot(0, l)] - (wave == shear_wave ? own[sums.slot(1, l)] : 0)) /
              scales[l];
          for (int n = std::max(-order, -order - l); n <= std::min(order, order - l); ++n)
            regular[wave][n] += sum * outgoing_[j][wave][n + l];
        }
      }
    }
    return regular;
  }

  FieldValue regular_value(const Potentials& regular, Point offset) const {
    Potentials moved(host_.wave_types(), Harmonics(central_order(host_)));
    for (const Wave wave : host_.waves())
      add_translated(Translation::regular_to_regular, host_.wavenumber_of(wave), offset,
                     regular[wave], moved[wave]);
    return central_value(host_, moved);
  }

  /// What one particle makes of the field at its visitors, for the image without a phase. Where it
  /// is not the total, it is to be added to the lattice sum, or within the circle to the regular
  /// field.
  struct Local {
    FieldValue value;
    bool is_total;
  };
  std::vector<Local> local_fields(int j, const LatticeSums& sums) const {
    Potentials exciting = arriving(j, sums);
    for (const auto& [wave, amplitude] : field_.falling) {
      const Harmonics own = wave.expansion(
          host_, scene_.order, amplitude * wave.at(configuration_.positions[j]))[wave.type];
      for (int n = -own.top(); n <= own.top(); ++n) exciting[wave.type][n] += own[n];
    }
    const Particle& particle = response(j).particle();
    if (particle.body) return body_fields(j, exciting);
    std::vector<Local> locals;
    for (const NearbyPoint& nearby : nearby_points_[j]) {
      check_interrupt();
      FieldValue& total = locals.emplace_back(Local{{}, true}).value;
      if (particle.layers.empty() || nearby.offset.length() < particle.core_radius) continue;
      const FieldValue excess =
          host_.is_solid()
              ? response(j).interior_displacement(field_.solutions[j].col(0), nearby.offset)
              : FieldValue{response(j).interior_excess(exciting[pressure_wave], nearby.offset)};
      total = regular_value(exciting, nearby.offset);
      total[0] += excess[0], total[1] += excess[1];
    }
    return locals;
  }

  std::vector<Local> body_fields(int j, const Potentials& exciting) const {
    const double angle = configuration_.angle(j);
    std::vector<Point> offsets;
    for (const NearbyPoint& nearby : nearby_points_[j]) {
      const Complex own = std::polar(1.0, -angle) * Complex{nearby.offset.x, nearby.offset.y};
      offsets.push_back({own.real(), own.imag()});
    }
    const std::vector<NearValue> nearby = response(j).particle().body->near_field(
        turned(exciting[pressure_wave], -angle), offsets, 1);
    std::vector<Local> locals;
    for (int i = 0; i < length(nearby); ++i) {
      const Point offset = nearby_points_[j][i].offset;
      Complex value = nearby[i].value;
      if (!nearby[i].is_total) {
        value += is_inside(j, offset)
                     ? regular_value(exciting, offset)[0]
                     : -superposed(outgoing_[j][pressure_wave],
                                   outgoing_waves(host_.wavenumber, offset, scene_.order));
      }
      locals.push_back({{value}, nearby[i].is_total || is_inside(j, offset)});
    }
    return locals;
  }

  void add_near_fields(ComplexMatrix& values, int threads) const {
    const LatticeSums sums(
        host_, configuration_,
        {field_.bloch, radius_, 2 * scene_.order, field_.tolerance, LatticeSums::Use::expanding});
    std::vector<std::vector<Local>> locals(nearby_points_.size());
    parallel_for(length(nearby_points_), threads, [&](int j) {
      if (!nearby_points_[j].empty()) locals[j] = local_fields(j, sums);
    });
    for (const bool is_total : {false, true}) {  // a total replaces whatever was added
      for (int j = 0; j < length(locals); ++j) {
        for (int i = 0; i < length(locals[j]); ++i) {
          if (locals[j][i].is_total != is_total) continue;
          const auto [p, offset, phase] = nearby_points_[j][i];
          const FieldValue falling = value_of(field_.falling, host_, points_[p]);
          for (int c = 0; c < values.rows(); ++c)
            values(c, p) = phase * locals[j][i].value[c] + (is_total ? -falling[c] : values(c, p));
        }
      }
    }
  }

  const PeriodicField& field_;
  const Scene& scene_;
  const Medium& host_;
  const Configuration& configuration_;
  std::span<const Point> points_;
  double radius_;
  std::vector<Potentials> outgoing_;
  std::vector<std::vector<NearbyPoint>> nearby_points_;  ///< of each particle
};

}  // namespace

FieldValue value_of(std::span<const IncidentWave> waves, const Medium& host, Point at) {
  FieldValue sum{};
  for (const auto& [wave, amplitude] : waves) {
    const FieldValue own =
        central_value(host, wave.expansion(host, central_order(host), amplitude * wave.at(at)));
    sum[0] += own[0], sum[1] += own[1];
  }
  return sum;
}

ComplexVector PeriodicField::scattered(std::span<const Point> points, int threads) const {
  return FieldBuilder(*this, points).build(threads);
}

}  // namespace meanwave
