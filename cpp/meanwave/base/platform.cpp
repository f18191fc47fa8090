// Compiled on its own, since windows.h defines macros with everyday names.
#include "meanwave/base/platform.hpp"

#include <fstream>
#include <memory>
#include <thread>

#ifdef _WIN32
#include <windows.h>
// It needs windows.h first.
#include <psapi.h>
#else
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace meanwave {

ProcessMemory process_memory() {
  ProcessMemory memory;
#ifdef _WIN32
  MEMORYSTATUSEX machine{};
  machine.dwLength = sizeof machine;
  memory.installed = GlobalMemoryStatusEx(&machine) ? double(machine.ullTotalPhys) : INFINITY;
  if (PROCESS_MEMORY_COUNTERS own{}; K32GetProcessMemoryInfo(GetCurrentProcess(), &own, sizeof own))
    memory.resident = double(own.WorkingSetSize);
#else
  const double page = double(sysconf(_SC_PAGE_SIZE));
  memory.installed = page * double(sysconf(_SC_PHYS_PAGES));
  std::ifstream("/proc/self/statm") >> memory.mapped >> memory.resident;
  memory.mapped *= page, memory.resident *= page;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    memory.most_mapped = double(limit.rlim_cur);
#endif
  return memory;
}

int permitted_cores() {
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return int(std::thread::hardware_concurrency());
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, block, bytes))
    madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace meanwave
