#include "flowlab/search/run_clock.hpp"

#include <omp.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "flowlab/search/process_tree.hpp"

namespace flowlab {

RunClock::RunClock(int threads, std::optional<ClockLog> replay)
    : thread_clocks_{CLOCK_THREAD_CPUTIME_ID}, replay_(std::move(replay)) {
  // The process clock would do, but it sees the other threads only at scheduler ticks.
  if (threads > 1) {
    pthread_getcpuclockid(pthread_self(), thread_clocks_.data());
#pragma omp parallel num_threads(threads)
    {
      clockid_t clock{};
      if (omp_get_thread_num() > 0 && pthread_getcpuclockid(pthread_self(), &clock) == 0) {
#pragma omp critical
        thread_clocks_.push_back(clock);
      }
    }
  }
  if (std::exchange(next_counts_whole_process, false)) tree_start_ = tree_cpu_seconds(getpid());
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
    if (last_cpu_ + most_cpu_in(wall - last_wall_) < seconds) return false;
    last_wall_ = wall;
    last_cpu_ = cpu_seconds();
    if (last_cpu_ < seconds) return false;
  }
  log_.push_back(questions_);
  return true;
}

bool RunClock::is_past(double seconds) const {
  return !replay_ && last_cpu_ + most_cpu_in(wall_seconds() - last_wall_) >= seconds &&
         thread_seconds() - cpu_start_ >= seconds;
}

double RunClock::cpu_seconds() const {
  const double own = thread_seconds() - cpu_start_;
  if (!tree_start_) return own;
  const double tree = tree_cpu_seconds(getpid()) - *tree_start_;
  const double looking = thread_seconds() - cpu_start_ - own;
  // Under an ignored SIGCHLD a child takes its time with it, so the sum may fall.
  return std::max({own, last_cpu_, tree - looking});
}

double RunClock::most_cpu_in(double wall_seconds) const {
  const auto own = static_cast<double>(thread_clocks_.size());
  // Others may be at work on every core. Looking for them more often would cost the run too much.
  if (!tree_start_ || wall_seconds < 1e-3) return wall_seconds * own;
  static const double cores = std::thread::hardware_concurrency();
  return wall_seconds * std::max(own, cores);
}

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
