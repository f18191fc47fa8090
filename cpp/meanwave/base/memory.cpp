#include "meanwave/base/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <fstream>
#include <new>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/limits.hpp"

namespace meanwave {
namespace {

/// The rest is left to the results and the system.
constexpr double usable_share = 0.9;

/// What the solvers' workspaces hold. They are among what is asked for, so they count as free.
std::atomic<std::size_t> buffer_bytes = 0;

struct Room {
  double addresses = INFINITY;  ///< of this process alone
  double physical;
};

Room free_room() {
  const double page = double(sysconf(_SC_PAGE_SIZE));
  double mapped = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const auto left = [&](double limit, double pages) {
    const double used = std::max(pages * page - double(buffer_bytes), 0.0);
    return usable_share * std::max(limit - used, 0.0);
  };
  const double installed = double(sysconf(_SC_PHYS_PAGES)) * page;
  Room room{.physical = left(std::min(installed, group_limits().bytes), resident)};
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    room.addresses = left(double(limit.rlim_cur), mapped);
  }
  return room;
}

}  // namespace

void require_memory(double bytes, const std::string& purpose, const char* advice) {
  if (is_negligible(bytes)) return;
  const auto [threads, processes] = memory_sharers;
  const Room room = free_room();
  const auto require = [&](int sharers, double usable) {
    if (bytes * sharers <= usable) return;
    if (bytes <= usable) {
      fail<TooLargeError>(purpose, " needs ", bytes / 1e9, " GB of memory on each of ", sharers,
                          " workers, and ", usable / 1e9, " GB can be used; use at most ",
                          int(usable / bytes), " threads or workers, or ", advice);
    }
    fail<TooLargeError>(purpose, " needs ", bytes / 1e9, " GB of memory, and ", usable / 1e9,
                        " GB can be used; ", advice);
  };
  require(threads, room.addresses);
  require(threads * processes, room.physical);
}

void AlignedBuffer::Free::operator()(void* block) const {
  std::free(block);
  buffer_bytes -= bytes;
}

void AlignedBuffer::grow(std::size_t bytes) {
  constexpr std::size_t huge_page = 1 << 21;
  const std::size_t alignment = bytes > huge_page ? huge_page : 64;
  const std::size_t size = (bytes + alignment - 1) / alignment * alignment;
  data_.reset();
  data_ = {std::aligned_alloc(alignment, size), Free{size}};
  if (!data_) throw std::bad_alloc();
  buffer_bytes += size;
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(data_.get(), size, MADV_HUGEPAGE);
#endif
}

}  // namespace meanwave
