#pragma once

namespace flowlab {

/// From the mildest to the most urgent.
enum class StopRequest {
  none,
  /// SIGUSR1: runs under way get a moment to end.
  soon,
  /// SIGINT, SIGTERM, SIGHUP or SIGXCPU.
  now,
};

/// From here on those signals only leave a request, and a closed pipe only fails the write.
void catch_stop_signals();

/// The most urgent so far.
StopRequest signalled_stop();

}  // namespace flowlab
