#pragma once

#include <atomic>
#include <csignal>

namespace flowlab::python {

/// While it lives, Ctrl-C also sets a flag. Python would not see the signal before the end of a
/// local search, which can take minutes. For the main thread, under Python's own handler.
class InterruptFlag {
 public:
  InterruptFlag() {
    sigaction(SIGINT, nullptr, &before_);
    // A function may itself call solve with a function.
    if (before_.sa_handler == note) return;
    pythons_handler = before_.sa_handler;
    raised = false;
    struct sigaction ours = before_;
    ours.sa_handler = note;
    sigaction(SIGINT, &ours, nullptr);
  }
  InterruptFlag(const InterruptFlag&) = delete;
  InterruptFlag& operator=(const InterruptFlag&) = delete;
  ~InterruptFlag() {
    struct sigaction now = {};
    sigaction(SIGINT, nullptr, &now);
    if (now.sa_handler == note) sigaction(SIGINT, &before_, nullptr);
  }

  static inline std::atomic<bool> raised = false;

 private:
  static void note(int signal) {
    raised = true;
    if (pythons_handler != SIG_DFL && pythons_handler != SIG_IGN) pythons_handler(signal);
  }

  static inline void (*pythons_handler)(int) = nullptr;
  struct sigaction before_ = {};
};

}  // namespace flowlab::python
