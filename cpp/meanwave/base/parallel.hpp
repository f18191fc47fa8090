// Threads and interruption. Threads live for one call only, so a forked child inherits no pool.
#pragma once

#include <algorithm>
#include <functional>

#include "meanwave/base/types.hpp"

namespace meanwave {

/// While it lives, long computations on this thread call `poll` often. Throw from it to stop them.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> poll);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  std::function<void()> poll_;
  const std::function<void()>* outer_;
};

void check_interrupt();

/// Told, on the calling thread, how many steps of a long loop are done. It may be empty.
using Progress = std::function<void(int)>;

/// The number of cores that this process may run on, within its CPU quota.
int available_threads();

/// Calls task(0) … task(count − 1), started in that order. The first exception stops the rest.
void parallel_for(int count, int threads, const std::function<void(int)>& task);

/// The same for runs of up to `size` indices. It calls work(first, count) for each.
inline void parallel_batches(int total, int size, int threads,
                             const std::function<void(int first, int count)>& work) {
  parallel_for(int((Long(total) + size - 1) / size), threads,
               [&](int i) { work(i * size, std::min(size, total - i * size)); });
}

}  // namespace meanwave
