#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <string>

namespace meanwave {

/// Anything smaller is not worth reading the system's limits for.
inline constexpr double negligible_bytes = 1e8;

/// Throws TooLargeError, with the size, if `bytes` exceeds what this process may use.
void require_memory(double bytes, const std::string& purpose);

/// Cache-line-aligned storage that only grows. Growing discards the contents.
class AlignedBuffer {
 public:
  template <class T>
  T* reserve(std::size_t count) {
    if (count * sizeof(T) > capacity_) grow(count * sizeof(T));
    return static_cast<T*>(data_.get());
  }

 private:
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };
  void grow(std::size_t bytes);

  std::unique_ptr<void, Free> data_;
  std::size_t capacity_ = 0;
};

}  // namespace meanwave
