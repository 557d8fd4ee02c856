#include "flowlab/search/run_clock.hpp"

#include <omp.h>
#include <pthread.h>

namespace flowlab {

RunClock::RunClock(int threads, std::optional<ClockLog> replay)
    : thread_clocks_{CLOCK_THREAD_CPUTIME_ID}, replay_(std::move(replay)) {
  // The process clock would do, but it sees the other threads only at scheduler ticks.
  if (threads > 1) {
#pragma omp parallel num_threads(threads)
    {
      clockid_t clock{};
      if (omp_get_thread_num() > 0 && pthread_getcpuclockid(pthread_self(), &clock) == 0) {
#pragma omp critical
        thread_clocks_.push_back(clock);
      }
    }
  }
  wall_start_ = std::chrono::steady_clock::now();
  cpu_start_ = thread_seconds();
}

bool RunClock::reached(double seconds) {
  ++questions_;
  if (replay_) {
    if (log_.size() == replay_->size() || (*replay_)[log_.size()] != questions_) return false;
  } else {
    // Reading CPU time is a system call, and the cheap wall clock bounds it from above.
    const double wall = wall_seconds();
    const auto threads = static_cast<double>(thread_clocks_.size());
    if (last_cpu_ + (wall - last_wall_) * threads < seconds) return false;
    last_wall_ = wall;
    last_cpu_ = cpu_seconds();
    if (last_cpu_ < seconds) return false;
  }
  log_.push_back(questions_);
  return true;
}

double RunClock::cpu_seconds() const { return thread_seconds() - cpu_start_; }

double RunClock::wall_seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - wall_start_).count();
}

double RunClock::thread_seconds() const {
  double total = 0;
  for (const clockid_t clock : thread_clocks_) {
    timespec time{};
    clock_gettime(clock, &time);
    total += static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }
  return total;
}

}  // namespace flowlab
