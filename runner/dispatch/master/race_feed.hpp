#pragma once

#include <vector>

#include "runner/dispatch/master/agenda.hpp"

namespace flowlab {

/// Gives an agenda's runs to the scheduler as its race wants them, or all at once without a race.
class RaceFeed {
 public:
  RaceFeed(const Agenda& agenda, Scheduler& scheduler);

  /// The run has ended. Returns how many runs that spares.
  std::size_t note(const Record& run);

  /// Wall seconds for all that is left, if no more settings fall.
  double seconds_left() const;

 private:
  std::size_t release();

  const Agenda* agenda_;
  Scheduler* scheduler_;
  std::optional<Scoreboard> board_;
  /// Neither wanted yet nor spared.
  std::vector<Ticket> held_;
};

}  // namespace flowlab
