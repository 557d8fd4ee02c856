#pragma once

#include <string>

#include "runner/store/model/results.hpp"

namespace flowlab {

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
