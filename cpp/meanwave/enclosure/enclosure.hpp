// A given cluster within a wall, as one particle.
//
// The wall shows each particle an image of itself. The gap between the two sets the order that the
// particles need, and how near the wall their field is singular sets the modes.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/enclosure/wall.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {

class Enclosure : public Body {
 public:
  /// The cluster must lie within `radius`.
  Enclosure(const Cluster& contents, double radius, const Surround& surround,
            const ClusterOptions& options)
      : Enclosure(std::make_unique<Solved>(contents, radius, surround, options)) {}

  double bytes() const override;
  /// The truncation of the contents.
  const Truncation& truncation() const { return solved_->inner.truncation; }
  std::vector<NearValue> near_field(const Harmonics& exciting, std::span<const Point> points,
                                    int threads) const override;

 private:
  struct Solved {
    Solved(const Cluster& contents, double radius, const Surround& surround,
           ClusterOptions options);

    Cluster contents;
    ClusterOptions options;
    Wall wall;
    ClusterTMatrix inner;
    int order;
    FilledWall filled;
  };
  explicit Enclosure(std::unique_ptr<Solved> solved);

  std::unique_ptr<Solved> solved_;
};

}  // namespace meanwave
