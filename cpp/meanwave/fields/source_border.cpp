#include "meanwave/fields/source_border.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/plane_waves.hpp"

namespace meanwave {
namespace {

/// The kernel writes so many particles against so many points at a time.
constexpr int driven_particles = 32, driving_points = 256;

/// The amplitude of the outgoing wave of a unit point source, and of a unit force's probe.
Complex monopole_factor() { return 0.25 * imaginary_unit; }
Complex force_factor(const Medium& host) {
  return monopole_factor() / (host.shear_wavenumber * host.shear_wavenumber);
}

/// Points that drive the particles through the kernel, each with an unknown per wave type.
struct Emitters {
  struct Emitter {
    int side;
    FieldValue strengths;
    const TransducerFace* face;  ///< that it is a node of, or null
  };
  std::vector<Point> points;
  std::vector<Emitter> all;

  void add(Point point, const Emitter& emitter) { points.push_back(point), all.push_back(emitter); }
};

/// A face's usual nodes do not serve a particle this close, which gets finer ones.
bool is_beside(const TransducerFace& face, Point centre) {
  return (centre - face.centre).squared_length() < square(3 * face.width) &&
         face.distance(centre) < pi / 2 * face.width;
}

class SourceSides {
 public:
  SourceSides(const Scene& scene, const Configuration& configuration,
              std::span<const Incident> sources)
      : scene_(scene),
        configuration_(configuration),
        sources_(sources),
        width_(channel_count(scene.host.wave_types(), scene.order)) {
    std::vector<PlaneWave> planes;
    for (int side = 0; side < length(sources); ++side) {
      sources[side].require_carried_by(scene.host);
      for (const Wave wave : scene.host.waves()) gather(side, wave, planes);
      for (const auto& [position, force] : sources[side].forces) {
        const Complex factor = force_factor(scene.host);
        forces_.add(position, {side, {factor * force[0], factor * force[1]}, nullptr});
      }
    }
    planes_ = plane_wave_border(scene, configuration, std::move(planes));
  }

  /// As (unknown, side).
  ComplexMatrix written(int threads) const {
    const int count = configuration_.size();
    if (const double bytes = 16.0 * count * width_ * length(sources_); !is_negligible(4 * bytes))
      require_memory(4 * bytes, message_of("the solutions for ", length(sources_), " sources"),
                     "give fewer at a time");
    ComplexMatrix sides = ComplexMatrix::Zero(Long(count) * width_, length(sources_));
    parallel_batches(count, driven_particles, threads, [&](int first, int particles) {
      const int end = first + particles;
      auto own = sides.middleRows(Long(first) * width_, particles * width_);
      for (int j = first; j < end; ++j)
        require_outside(j), add_expanded(j, own.middleRows((j - first) * width_, width_));
      add_emitted(monopoles_, first, end, own), add_emitted(forces_, first, end, own);
    });
    return sides;
  }

 private:
  void gather(int side, Wave wave, std::vector<PlaneWave>& planes) {
    const Source& source = sources_[side].waves[wave];
    const Complex k = scene_.host.wavenumber_of(wave);
    const auto add_monopole = [&](Point point, Complex amplitude, const TransducerFace* face) {
      FieldValue strengths{};
      strengths[wave] = monopole_factor() * amplitude;
      monopoles_.add(point, {side, strengths, face});
    };
    for (const auto& [angle, amplitude] : source.planes) {
      planes.push_back({wave, {k * std::cos(angle), k * std::sin(angle)}, k});
      plane_terms_.push_back({side, amplitude});
    }
    for (const auto& [position, amplitude] : source.monopoles)
      add_monopole(position, amplitude, nullptr);
    for (const Source::Transducer& transducer : source.transducers) {
      transducer.face.for_each_node(std::abs(k), {}, [&](Point node, double weight) {
        add_monopole(node, weight * transducer.amplitude, &transducer.face);
      });
    }
  }

  void require_outside(int j) const {
    const Particle& particle = scene_.responses[configuration_.kinds[j]].particle();
    for (const Incident& source : sources_) {
      if (source.clearance(configuration_.positions[j]) > particle.radius()) continue;
      const bool is_point = std::ranges::all_of(
          source.waves, [](const Source& wave) { return wave.transducers.empty(); });
      fail(is_point ? "a point source" : "a source", " lies inside ",
           particle.body ? "the circle that holds " : "", "particle ", j,
           "; move it into the host");
    }
  }

  /// What is expanded about each particle: all but the emitters.
  void add_expanded(int j, Eigen::Ref<ComplexMatrix> sides) const {
    const Point centre = configuration_.positions[j];
    ComplexMatrix planes(planes_.size, width_);
    planes_.write(j, planes);
    for (int row = 0; const auto& [side, amplitude] : plane_terms_)
      sides.col(side) += amplitude * planes.row(row++).transpose();
    for (int side = 0; side < length(sources_); ++side) {
      Incident rest;
      for (const Wave wave : scene_.host.waves()) {
        const Source& source = sources_[side].waves[wave];
        rest.waves[wave].modes = source.modes, rest.waves[wave].beams = source.beams;
        for (const Source::Transducer& transducer : source.transducers) {
          if (is_beside(transducer.face, centre))
            rest.waves[wave].transducers.push_back(transducer);
        }
      }
      if (std::ranges::all_of(rest.waves, &Source::is_empty)) continue;
      sides.col(side) += to_channels(scene_.responses[configuration_.kinds[j]],
                                     rest.expansion(scene_.host, centre, scene_.order))
                             .transpose();
    }
  }

  void add_emitted(const Emitters& emitters, int first, int end,
                   Eigen::Ref<ComplexMatrix> sides) const {
    if (emitters.all.empty()) return;
    const CouplingKernel& kernel = *scene_.kernel;
    const SiteList particles(kernel, configuration_, unknowns_between(first, end, width_), {});
    const int types = kernel.wave_types;
    ComplexMatrix couplings;
    for (int start = 0; start < length(emitters.all); start += driving_points) {
      check_interrupt();
      const auto points =
          std::span(emitters.points)
              .subspan(start, std::min(driving_points, length(emitters.all) - start));
      const SiteList sites =
          &emitters == &forces_ ? kernel.probes(points, 1) : kernel.monopoles(points);
      couplings.resize(particles.size(), sites.size());
      kernel.write(particles, sites, BlockParts::of(couplings), {});
      for (int p = 0; p < length(points); ++p) {
        const auto& [side, strengths, face] = emitters.all[start + p];
        for (int j = first; face && j < end; ++j) {
          if (is_beside(*face, configuration_.positions[j]))
            couplings.block((j - first) * width_, types * p, width_, types).setZero();
        }
        for (int c = 0; c < types; ++c) {
          if (strengths[c] != 0.0) sides.col(side) -= strengths[c] * couplings.col(types * p + c);
        }
      }
    }
  }

  const Scene& scene_;
  const Configuration& configuration_;
  std::span<const Incident> sources_;
  int width_;
  Emitters monopoles_, forces_;
  Border planes_;
  std::vector<std::pair<int, Complex>> plane_terms_;  ///< the side and the amplitude of each
};

}  // namespace

Border source_border(const Scene& scene, const Configuration& configuration,
                     std::span<const Incident> sources, int threads) {
  const Long width = channel_count(scene.host.wave_types(), scene.order);
  return {length(sources),
          [width, sides = SourceSides(scene, configuration, sources).written(threads)](
              int j, Eigen::Ref<ComplexMatrix> entries) {
            entries = sides.block(j * width, 0, entries.cols(), entries.rows()).transpose();
          }};
}

Incident reading_source(const Medium& host, std::span<const Point> points,
                        std::span<const Complex> weights) {
  Incident source;
  for (int p = 0; p < length(points); ++p) {
    if (!host.is_solid()) {
      source.waves[pressure_wave].monopoles.push_back({points[p], weights[p] / monopole_factor()});
      continue;
    }
    const Complex factor = force_factor(host);
    source.forces.push_back({points[p], {weights[2 * p] / factor, weights[2 * p + 1] / factor}});
  }
  return source;
}

}  // namespace meanwave
