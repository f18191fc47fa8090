// The effective wavenumber of given layouts, such as scans, by the fit of coherent_wave.hpp.
//
// Each layout is solved under modes about its own middle, and the fit takes the largest disc that
// all of them fill. Sectors of that disc stand in for independent samples, and give the error. But
// each wave has crossed the whole disc, so all sectors share its chance amount and arrangement of
// particles. Those two errors are added (layout_material.hpp), so that the error bars are those of
// the material.
#pragma once

#include "meanwave/cluster/cluster.hpp"
#include "meanwave/quantities/anisotropy.hpp"
#include "meanwave/quantities/coherent_wave.hpp"

namespace meanwave {

struct LayoutWave : SampledWave {
  /// If it has a size, `wavenumber` is a mean over the directions.
  Anisotropy anisotropy = {};
};

/// The order is raised until it costs under a quarter of `rtol`, or of the noise. Throws if the
/// layouts are too small to hold a wave, or do not fill a disc.
LayoutWave layout_wavenumber(std::vector<Cluster> layouts, Wave wave, double rtol, int threads);

}  // namespace meanwave
