#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace flowlab {

/// Calls a function again and again on a thread of its own, so that a slow disk holds up nobody.
class Ticker {
 public:
  Ticker(std::chrono::milliseconds interval, const std::function<void()>& tick)
      : thread_([interval, tick](const std::stop_token& stop) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any alarm;
          while (!alarm.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) {
            tick();
          }
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace flowlab
