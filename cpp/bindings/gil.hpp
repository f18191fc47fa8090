// Giving up and taking the GIL, in a thread that may outlive Python.
//
// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack. C++
// aborts the process if that passes a destructor, so here such a thread sleeps until the exit.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <optional>
#include <thread>

namespace meanwave::bindings {

/// If Python begins to exit while this exists, the thread never leaves its scope.
struct SleepAtExit {
  bool was_running = Py_IsInitialized();

  ~SleepAtExit() {
    while (was_running && !Py_IsInitialized()) std::this_thread::sleep_for(std::chrono::hours(1));
  }
};

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() { take_back(); }

 private:
  /// Inlined into the destructor, it would abort before the guard had its turn.
  PYBIND11_NOINLINE void take_back() {
    const SleepAtExit guard{was_running_};
    PyEval_RestoreThread(state_);
  }

  bool was_running_ = Py_IsInitialized();
  PyThreadState* state_ = PyEval_SaveThread();
};

class WithGil {
 public:
  WithGil() { take(); }

 private:
  PYBIND11_NOINLINE void take() {
    SleepAtExit guard{true};
    held_.emplace();
    guard.was_running = false;
  }

  std::optional<pybind11::gil_scoped_acquire> held_;
  SleepAtExit guard_;  ///< destroyed first, in case Python code ended the thread
};

}  // namespace meanwave::bindings
