// A walk over a matrix that suits the cache.
#pragma once

#include <algorithm>

namespace meanwave {

/// Calls visit(i, j) for i < rows and j < columns, in tiles, so that a matrix and its transpose can
/// both be read from the cache. With `is_lower`, only for i > j.
void visit_in_tiles(int rows, int columns, bool is_lower, const auto& visit) {
  constexpr int tile = 16;
  for (int left = 0; left < columns; left += tile) {
    for (int i = is_lower ? left + 1 : 0; i < rows; ++i) {
      const int end = std::min(left + tile, is_lower ? std::min(i, columns) : columns);
      for (int j = left; j < end; ++j) visit(i, j);
    }
  }
}

}  // namespace meanwave
