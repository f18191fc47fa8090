#include "meanwave/base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <thread>
#include <vector>

#include "meanwave/base/limits.hpp"
#include "meanwave/base/platform.hpp"

namespace meanwave {
namespace {

thread_local const std::function<void()>* current_poll = nullptr;

struct Abandoned {};

}  // namespace

InterruptScope::InterruptScope(std::function<void()> poll)
    : poll_(std::move(poll)), outer_(current_poll) {
  current_poll = &poll_;
}

InterruptScope::~InterruptScope() { current_poll = outer_; }

void check_interrupt() {
  if (current_poll) (*current_poll)();
}

int available_threads() {
  static const double quota = std::ceil(group_limits().cores);
  return std::max(1, int(std::min(double(permitted_cores()), quota)));
}

void parallel_for(int count, int threads, const std::function<void(int)>& task) {
  if (std::min(count, threads) <= 1) {
    for (int i = 0; i < count; ++i) {
      check_interrupt();
      task(i);
    }
    return;
  }

  std::atomic<int> next = 0;
  std::atomic<bool> stopped = false;
  std::exception_ptr error;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      if (!stopped.exchange(true)) error = std::current_exception();
    }
  };
  const auto work = [&] {
    const InterruptScope scope([&] {
      if (stopped) throw Abandoned{};
    });
    for (int i; !stopped && (i = next++) < count;) guarded([&] { task(i); });
  };

  std::vector<std::future<void>> workers;
  guarded([&] {
    for (int i = 0; i < std::min(count, threads); ++i) {
      workers.push_back(std::async(std::launch::async, work));
    }
  });
  for (auto& worker : workers) {
    while (worker.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      if (!stopped) guarded(check_interrupt);
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace meanwave
