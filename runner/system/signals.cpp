#include "runner/system/signals.hpp"

#include <atomic>
#include <csignal>

namespace flowlab {
namespace {

std::atomic<bool> asked_to_stop_soon = false;
std::atomic<bool> asked_to_stop_now = false;

void note_stop_signal(int signal) {
  (signal == SIGUSR1 ? asked_to_stop_soon : asked_to_stop_now) = true;
}

}  // namespace

void catch_stop_signals() {
  std::signal(SIGUSR1, note_stop_signal);
  std::signal(SIGTERM, note_stop_signal);
  std::signal(SIGINT, note_stop_signal);
  // Under a limit on CPU time, this is our chance to save.
  std::signal(SIGXCPU, note_stop_signal);
  // nohup must keep its meaning.
  if (std::signal(SIGHUP, note_stop_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);

  // A launcher may have blocked it to cover our start.
  sigset_t warning;
  sigemptyset(&warning);
  sigaddset(&warning, SIGUSR1);
  pthread_sigmask(SIG_UNBLOCK, &warning, nullptr);
}

StopRequest signalled_stop() {
  if (asked_to_stop_now) return StopRequest::now;
  return asked_to_stop_soon ? StopRequest::soon : StopRequest::none;
}

}  // namespace flowlab
