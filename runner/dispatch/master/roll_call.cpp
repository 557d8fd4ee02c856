#include "runner/dispatch/master/roll_call.hpp"

namespace flowlab {

bool RollCall::hear(int rank) {
  if (ranks_[rank].state == State::lost) return false;
  ranks_[rank].state = State::heard;
  return true;
}

void RollCall::check(double now, const Action& ask, const Action& give_up) {
  // Rank 0 is the one that asks.
  for (int rank = 1; rank < std::ssize(ranks_); ++rank) {
    Entry& entry = ranks_[rank];
    if (entry.state == State::heard) {
      entry = {State::quiet, now};
    } else if (entry.state == State::quiet && now - entry.since > timeout_seconds_ / 4) {
      entry = {State::asked, now};
      ask(rank);
    } else if (entry.state == State::asked && now - entry.since > timeout_seconds_) {
      entry.state = State::lost;
      give_up(rank);
    }
  }
}

}  // namespace flowlab
