#pragma once

#include <algorithm>
#include <chrono>
#include <utility>

namespace flowlab {

/// Seconds on a clock that nobody can set.
inline double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Wall time for a timeout. Read it several times a second: a longer gap means that the job was
/// suspended, which is no run's fault and does not count.
class Stopwatch {
 public:
  double seconds() {
    const double before = std::exchange(last_, steady_seconds());
    return total_ += std::min(last_ - before, 1.0);
  }

 private:
  double last_ = steady_seconds();
  double total_ = 0;
};

}  // namespace flowlab
