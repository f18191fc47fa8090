// Bad input throws std::invalid_argument. The two other failures have their own types.
//
// An error that names an argument carries its remedies as values, so that a front end can offer
// only those that it has. what() gives the cause and all of them.
#pragma once

#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace meanwave {

/// It reads as `before`, then the argument `name` with any of `values`.
struct Remedy {
  enum class Action { set, raise, lower, advice, call };

  /// Plain advice, which names no argument.
  Remedy(const char* advice) : before(advice) {}
  Remedy(Action what, std::string words, std::string argument = {},
         std::vector<std::string> choices = {})
      : action(what),
        before(std::move(words)),
        name(std::move(argument)),
        values(std::move(choices)) {}

  Action action = Action::advice;
  std::string before, name;
  std::vector<std::string> values;
};

inline Remedy to_set(const char* before, const char* name, std::vector<std::string> values = {}) {
  return {Remedy::Action::set, before, name, std::move(values)};
}
inline Remedy to_call(const char* before, const char* name) {
  return {Remedy::Action::call, before, name};
}
inline Remedy to_loosen(const char* name) { return {Remedy::Action::raise, "loosen", name}; }
inline Remedy to_lower(const char* name) { return {Remedy::Action::lower, "lower", name}; }

/// What an error says, as values.
struct Failure {
  std::string kind;
  std::optional<double> size;    ///< such as the bytes that are needed
  std::vector<Remedy> remedies;  ///< alternatives
  std::string cause = {};

  std::string message() const;
};

/// A standard exception with a Failure. One made from a message alone has no kind.
template <class Standard>
struct ErrorWithFailure : Standard {
  explicit ErrorWithFailure(const std::string& cause)
      : Standard(cause), failure{{}, {}, {}, cause} {}
  explicit ErrorWithFailure(Failure given) : Standard(given.message()), failure(std::move(given)) {}

  Failure failure;
};

struct InputError : ErrorWithFailure<std::invalid_argument> {
  using ErrorWithFailure::ErrorWithFailure;
};

struct ConvergenceError : ErrorWithFailure<std::runtime_error> {
  using ErrorWithFailure::ErrorWithFailure;
};

struct TooLargeError : ErrorWithFailure<std::runtime_error> {
  using ErrorWithFailure::ErrorWithFailure;
};

template <class... Parts>
std::string message_of(const Parts&... parts) {
  std::ostringstream message;
  message.precision(4);
  (message << ... << parts);
  return message.str();
}

template <class Error = std::invalid_argument, class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(message_of(parts...));
}

/// The parts make the failure's cause.
template <class Error = InputError, class... Parts>
[[noreturn]] void fail_with(Failure failure, const Parts&... parts) {
  failure.cause = message_of(parts...);
  throw Error(std::move(failure));
}

}  // namespace meanwave
