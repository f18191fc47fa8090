// Random square cells, which repeat in both directions.
//
// A cell holds whole numbers of particles. Each species' share of the count is rounded up or down
// at random, without bias, and the cell then takes the size that gives the volume fraction exactly.
#pragma once

#include "meanwave/packing/packing.hpp"

namespace meanwave {

/// Cells that are packed as `packing` packs its own filling. `count` is their mean number of
/// particles. If it is whole, every cell has so many.
Packing cell_packing(const Packing& packing, double count);

/// One with the usual numbers of each species, but no positions, by which to judge costs.
Configuration mean_cell(const Filling& filling, double count);

/// The count of the smallest cell that shows a material: it holds at least `fewest` particles, is a
/// few times as wide as the largest, and holds a whole number of the species that would otherwise
/// make it vary most.
double least_cell_count(const Filling& filling, double fewest);

}  // namespace meanwave
