// Bad input throws std::invalid_argument. The two other failures have their own types.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace meanwave {

struct ConvergenceError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct TooLargeError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  std::ostringstream message;
  message.precision(4);
  (message << ... << parts);
  throw Error(message.str());
}

}  // namespace meanwave
