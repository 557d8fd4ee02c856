#pragma once

namespace flowlab {

/// Decides by measurement whether a loop that runs again and again is faster on all threads or on
/// one. No estimate knows the cost of the kernel, or whether the cores are free. Only speed
/// depends on the answer, never a result.
class TeamChoice {
 public:
  bool parallel() const { return parallel_; }

  /// Reports a loop that was run as parallel() said. The pause since the loop before counts too:
  /// threads leave their results in other cores' caches, and that slows the serial work after them.
  void record(int items, double loop_seconds, double pause_seconds);

 private:
  struct Period {
    double seconds = 0;
    double loop_seconds = 0;
    double items = 0;
    int loops = 0;
  };

  bool parallel_ = false;
  /// Whether the present way is on trial against the other.
  bool on_trial_ = false;
  Period now_;
  Period before_;
  /// The first loops find the caches cold, and alone would make any trial look good.
  double period_seconds_ = 1e-3;
  double tenure_ = 1;
};

}  // namespace flowlab
