// All that differs between Linux, macOS and Windows.
#pragma once

#include <cmath>
#include <cstddef>

namespace meanwave {

/// In bytes. What a system does not tell is 0, or no limit.
struct ProcessMemory {
  double installed = 0;
  double resident = 0, mapped = 0;  ///< of this process
  double most_mapped = INFINITY;    ///< `ulimit -v`
};
ProcessMemory process_memory();

/// The cores that this process may run on.
int permitted_cores();

inline constexpr std::size_t huge_page = 1 << 21;
/// Asks for pages of that size, where the system has them and the block holds any. They are much
/// quicker to touch for the first time.
void prefer_huge_pages(void* block, std::size_t bytes);

}  // namespace meanwave
