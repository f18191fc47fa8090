#include "meanwave/base/memory.hpp"

#include <algorithm>
#include <atomic>
#include <new>
#include <utility>

#include "meanwave/base/limits.hpp"
#include "meanwave/base/platform.hpp"

namespace meanwave {
namespace {

/// The rest is left to the results and the system.
constexpr double usable_share = 0.9;

/// What the solvers' workspaces hold. They are among what is asked for, so they count as free.
std::atomic<std::size_t> buffer_bytes = 0;

struct Room {
  double addresses;  ///< of this process alone
  double physical;
};

Room free_room() {
  const auto left = [&](double limit, double held) {
    const double used = std::max(held - double(buffer_bytes), 0.0);
    return usable_share * std::max(limit - used, 0.0);
  };
  const ProcessMemory memory = process_memory();
  return {left(memory.most_mapped, memory.mapped),
          left(std::min(memory.installed, group_limits().bytes), memory.resident)};
}

std::align_val_t alignment_for(std::size_t bytes) {
  return std::align_val_t(bytes > huge_page ? huge_page : 64);
}

}  // namespace

void require_memory(double bytes, const std::string& purpose,
                    std::initializer_list<Remedy> remedies) {
  if (is_negligible(bytes)) return;
  const auto [threads, processes] = memory_sharers;
  const Room room = free_room();
  const auto require = [&](int sharers, double usable) {
    if (bytes * sharers <= usable) return;
    Failure failure{"memory", bytes, remedies};
    const bool fits_alone = bytes <= usable;
    if (fits_alone) {
      const std::string fewer =
          message_of("use at most ", int(usable / bytes), " threads or workers");
      failure.remedies.insert(failure.remedies.begin(), fewer.c_str());
    }
    fail_with<TooLargeError>(failure, purpose, " needs ", bytes / 1e9, " GB of memory",
                             fits_alone ? message_of(" on each of ", sharers, " workers") : "",
                             ", and ", usable / 1e9, " GB can be used");
  };
  require(threads, room.addresses);
  require(threads * processes, room.physical);
}

std::byte* Arena::take(std::size_t bytes) {
  constexpr std::size_t alignment = alignof(std::max_align_t), largest_piece = 64 * huge_page;
  bytes = (bytes + alignment - 1) / alignment * alignment;
  if (bytes > left_) {
    const std::size_t size = std::max(bytes, std::min(taken_ / 4, largest_piece));
    next_ = pieces_.emplace_back(std::unique_ptr<std::byte[]>(new std::byte[size])).get();
    left_ = size;
    prefer_huge_pages(next_, left_);
  }
  left_ -= bytes, taken_ += bytes;
  return std::exchange(next_, next_ + bytes);
}

void AlignedBuffer::Free::operator()(void* block) const {
  ::operator delete(block, alignment_for(bytes));
  buffer_bytes -= bytes;
}

void AlignedBuffer::grow(std::size_t bytes) {
  const auto alignment = std::size_t(alignment_for(bytes));
  const std::size_t size = (bytes + alignment - 1) / alignment * alignment;
  data_.reset();
  data_ = {::operator new(size, alignment_for(size)), Free{size}};
  buffer_bytes += size;
  if (alignment == huge_page) prefer_huge_pages(data_.get(), size);
}

}  // namespace meanwave
