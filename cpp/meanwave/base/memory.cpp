#include "meanwave/base/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <new>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// The rest is left to the interpreter, the results and the system.
constexpr double usable_share = 0.9;

double usable_memory() {
  double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGE_SIZE));
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, double(limit.rlim_cur));
  }
  return usable_share * bytes;
}

}  // namespace

void require_memory(double bytes, const std::string& purpose) {
  if (bytes < negligible_bytes) return;
  if (const double usable = usable_memory(); bytes > usable) {
    fail<TooLargeError>(purpose, " needs ", bytes / 1e9, " GB of memory, and ", usable / 1e9,
                        " GB can be used; make the problem smaller or lower the order");
  }
}

void AlignedBuffer::grow(std::size_t bytes) {
  constexpr std::size_t huge_page = 1 << 21;
  const std::size_t alignment = bytes > huge_page ? huge_page : 64;
  const std::size_t size = (bytes + alignment - 1) / alignment * alignment;
  data_.reset();
  capacity_ = 0;
  data_.reset(std::aligned_alloc(alignment, size));
  if (!data_) throw std::bad_alloc();
  capacity_ = size;
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(data_.get(), size, MADV_HUGEPAGE);
#endif
}

}  // namespace meanwave
