// The check that a job fits in memory before it is allocated, and aligned storage.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "meanwave/base/errors.hpp"

namespace meanwave {

/// How many computations like this thread's run at once: in this process, and how many such
/// processes share the machine.
struct Sharers {
  int threads = 1, processes = 1;
};
inline thread_local Sharers memory_sharers;

/// While it lives, this thread stands for `threads` times as many computations.
class SharingScope {
 public:
  explicit SharingScope(int threads) : outer_(memory_sharers) { memory_sharers.threads *= threads; }
  ~SharingScope() { memory_sharers = outer_; }
  SharingScope(const SharingScope&) = delete;
  SharingScope& operator=(const SharingScope&) = delete;

 private:
  Sharers outer_;
};

/// Whether so little is not worth reading the system's limits for.
inline bool is_negligible(double bytes) {
  return bytes * memory_sharers.threads * memory_sharers.processes < 1e8;
}

/// Throws TooLargeError, with the size, unless each sharer can have `bytes`.
void require_memory(double bytes, const std::string& purpose,
                    std::initializer_list<Remedy> remedies = {"make the problem smaller",
                                                              to_lower("order")});
inline void require_memory(double bytes, const std::string& purpose, const Remedy& remedy) {
  require_memory(bytes, purpose, {remedy});
}

/// Cache-line-aligned storage that only grows. Growing discards the contents.
class AlignedBuffer {
 public:
  template <class T>
  T* reserve(std::size_t count) {
    if (count * sizeof(T) > capacity()) grow(count * sizeof(T));
    return static_cast<T*>(data_.get());
  }

 private:
  struct Free {
    std::size_t bytes;
    void operator()(void* block) const;
  };
  std::size_t capacity() const { return data_ ? data_.get_deleter().bytes : 0; }
  void grow(std::size_t bytes);

  std::unique_ptr<void, Free> data_;
};

/// Storage for many blocks that all live as long as it does, in a few large pieces.
class Arena {
 public:
  /// It is not thread-safe.
  std::byte* take(std::size_t bytes);
  double bytes() const { return double(taken_); }

 private:
  std::vector<std::unique_ptr<std::byte[]>> pieces_;
  std::byte* next_ = nullptr;
  std::size_t left_ = 0, taken_ = 0;
};

}  // namespace meanwave
