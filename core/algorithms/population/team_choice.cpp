#include "flowlab/algorithms/population/team_choice.hpp"

#include <algorithm>

namespace flowlab {
namespace {

/// A shorter loop cannot repay starting and joining a team.
constexpr double shortest_parallel_loop = 15e-6;
constexpr double trial_seconds = 0.5e-3;
/// The winner of a trial runs up to this many times as long as the loser wasted.
constexpr double longest_tenure = 100;

}  // namespace

void TeamChoice::record(int items, double loop_seconds, double pause_seconds) {
  now_.seconds += loop_seconds + pause_seconds;
  now_.loop_seconds += loop_seconds;
  now_.items += items;
  ++now_.loops;
  if (now_.seconds < period_seconds_) return;
  if (on_trial_) {
    // The first loop of a trial wakes the threads or moves the data, so it must not decide alone.
    if (now_.loops < 3) return;
    const double wasted = now_.seconds - now_.items * before_.seconds / before_.items;
    if (wasted > 0) parallel_ = !parallel_;
    // One trial may be a fluke of the scheduler, so only a repeated verdict is trusted for long.
    tenure_ = wasted > 0 ? std::min(10 * tenure_, longest_tenure) : 1;
    period_seconds_ = std::max(tenure_ * wasted, longest_tenure * trial_seconds);
    on_trial_ = false;
  } else if (parallel_ || now_.loop_seconds > shortest_parallel_loop * now_.loops) {
    parallel_ = !parallel_;
    period_seconds_ = trial_seconds;
    on_trial_ = true;
  }
  before_ = now_;
  now_ = {};
}

}  // namespace flowlab
