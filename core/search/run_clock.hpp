#pragma once

#include <chrono>
#include <cstdint>
#include <ctime>
#include <optional>
#include <vector>

#include "flowlab/search/solve.hpp"

namespace flowlab {

/// The CPU clock of one run, summed over its threads. Algorithms only ask it yes-or-no questions,
/// and it logs each yes, so that a replay can give the same answers without a clock.
class RunClock {
 public:
  /// The next clock that this thread makes counts all of the process's threads and descendants.
  static inline thread_local bool next_counts_whole_process = false;

  RunClock(int threads, std::optional<ClockLog> replay);

  /// Callers remember a yes and do not ask again, which keeps the log short.
  bool reached(double seconds);

  /// For any thread. It is not logged, and never true in a replay.
  bool is_past(double seconds) const;

  double cpu_seconds() const;
  double wall_seconds() const;
  const ClockLog& log() const { return log_; }

 private:
  double thread_seconds() const;
  double most_cpu_in(double wall_seconds) const;

  std::vector<clockid_t> thread_clocks_;
  double cpu_start_ = 0;
  /// Only if the whole process counts.
  std::optional<double> tree_start_;
  std::chrono::steady_clock::time_point wall_start_;
  double last_cpu_ = 0;
  double last_wall_ = 0;
  std::uint64_t questions_ = 0;
  ClockLog log_;
  std::optional<ClockLog> replay_;
};

}  // namespace flowlab
