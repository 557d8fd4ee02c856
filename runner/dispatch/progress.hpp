#pragma once

#include <string>

#include "runner/store/results.hpp"

namespace flowlab {

/// Such as "45 s", "3 min 20 s", "5 h 10 min" or "2 d 4 h".
std::string duration_text(double seconds);

/// "1 run" or "2 runs".
std::string counted(std::uint64_t count, const std::string& noun);

/// Shows how far a launch is: a bar on a terminal, and a line now and then in a log.
class Progress {
 public:
  Progress();
  ~Progress() { clear(); }
  Progress(const Progress&) = delete;

  /// Call it as often as you like.
  void show(const Tally& tally, double seconds_left);
  /// Makes room for another line.
  void clear();

 private:
  bool on_terminal_;
  bool bar_shown_ = false;
  double started_;
  double next_;
};

}  // namespace flowlab
