#include "meanwave/solvers/hierarchical_factors.hpp"

#include "meanwave/base/parallel.hpp"

namespace meanwave {

void HierarchicalFactors::solve(std::vector<ComplexMatrix>& sides, int threads) const {
  if (sides.empty()) return;
  const int first_leaf = length(boxes) - length(leaves);
  // What each box holds back on its way up, and what passes between it and its parent.
  std::vector<ComplexMatrix> held(boxes.size()), passing(boxes.size());
  const auto parts_of = [&](int box) {
    if (box < first_leaf) return std::vector{&passing[2 * box + 1], &passing[2 * box + 2]};
    std::vector<ComplexMatrix*> parts;
    for (const int particle : leaves[box - first_leaf]) parts.push_back(&sides[particle]);
    return parts;
  };

  const auto count = sides[0].rows();
  const auto ascend = [&](int box) {
    const std::vector<ComplexMatrix*> parts = parts_of(box);
    Long width = 0, at = 0;
    for (const ComplexMatrix* part : parts) width += part->cols();
    held[box].resize(count, width);
    for (ComplexMatrix* part : parts) {
      held[box].middleCols(at, part->cols()) = *part;
      at += part->cols();
      part->resize(0, part->cols());  // It keeps its width, and gives up its memory.
    }
    if (box > 0) passing[box] = boxes[box].forward(held[box]);
  };
  const auto descend = [&](int box) {
    ComplexMatrix all = std::move(held[box]);
    if (box > 0) all = boxes[box].back(std::move(all), std::move(passing[box]));
    for (Long at = 0; ComplexMatrix* part : parts_of(box)) {
      *part = all.middleCols(at, part->cols());
      at += part->cols();
    }
  };

  // Level by level, where `size` counts the boxes of one.
  for (int size = length(leaves); size > 0; size /= 2)
    parallel_for(size, threads, [&](int i) { ascend(size - 1 + i); });
  root.solve_rows(held[0]);
  for (int size = 1; size <= length(leaves); size *= 2)
    parallel_for(size, threads, [&](int i) { descend(size - 1 + i); });
}

}  // namespace meanwave
