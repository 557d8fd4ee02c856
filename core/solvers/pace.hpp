#pragma once

#include <cmath>
#include <functional>

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Counts work, in units of about a nanosecond, and turns it into iterations. Counted work sizes
/// every phase, so that each method can be a plain loop and needs no clock but its Search's.
class Pace {
 public:
  struct Scale {
    double iteration;
    /// The work of a second, until this machine has shown its own speed.
    double second;
    /// From this budget on, a run has two tracks.
    double long_run = 3e9;
  };

  Pace(Search& search, Scale scale);

  /// For a task that has no search, and may do this much work.
  explicit Pace(double allowance) : granted_(allowance) {}

  Search& search() const { return *search_; }

  /// Records work, and says whether to go on: not once the budget is spent or there is a proof.
  bool spend(double work) {
    spent_ += work;
    return spent_ < next_look_ || running();
  }
  bool running();
  /// After a method that has counted its own iterations.
  void catch_up();

  /// From now on `task` gets this share of the work, in short turns. A share of 0 ends that.
  void interleave(double share, std::function<void(double work)> task = {});

  double spent() const { return spent_; }
  /// Estimates of the work that the whole budget allows, and what is left of it. Infinite with no
  /// budget.
  double budget();
  double left();

  /// Into how many parts to divide a search that is best done in one. It does not depend on the
  /// threads, or the result would.
  int tracks() const { return tracks_; }
  /// How many threads this much work can keep busy, if it has at most `parts`.
  int threads_for(double work, int parts = 1 << 20) const;

  /// Runs tasks on all threads, each with a pace of its own, and then lets `collect` take their
  /// results. If the time runs out first, nothing is collected: how far each got depends on the
  /// threads. A single task gets this pace, and is always collected. No task may change the search.
  void side_by_side(int tasks, const std::function<void(int task, Pace&)>& run,
                    const std::function<void()>& collect);

 private:
  double turn() const;
  void take_turn();

  Search* search_ = nullptr;
  /// For a task, the run that it is part of.
  const Search* watched_ = nullptr;
  Scale scale_{};
  int tracks_ = 1;
  /// The share of the budget that went before any work was counted.
  double first_share_ = 0;
  double spent_ = 0;
  double granted_ = 0;
  double next_look_ = 0;
  bool stopped_ = false;
  std::function<void(double)> task_;
  double task_share_ = 0;
  double next_turn_ = HUGE_VAL;
};

}  // namespace flowlab
