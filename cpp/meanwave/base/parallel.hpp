// Threads and interruption. Threads live for one call only, so a forked child inherits no pool.
#pragma once

#include <functional>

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

}  // namespace meanwave
