#include "runner/dispatch/master/race_feed.hpp"

#include <algorithm>
#include <utility>

namespace flowlab {

RaceFeed::RaceFeed(const Agenda& agenda, Scheduler& scheduler)
    : agenda_(&agenda), scheduler_(&scheduler), board_(agenda.race) {
  if (!board_) {
    scheduler.add(agenda.tickets);
    return;
  }
  held_ = agenda.tickets;
  release();
}

std::size_t RaceFeed::note(const Record& run) {
  return board_ && board_->note(run) ? release() : 0;
}

double RaceFeed::seconds_left() const {
  const std::size_t given =
      std::max<std::size_t>(1, scheduler_->waiting() + scheduler_->under_way());
  return scheduler_->seconds_left() *
         (1 + static_cast<double>(held_.size()) / static_cast<double>(given));
}

std::size_t RaceFeed::release() {
  const Race& race = board_->race();
  std::vector<Ticket> wanted;
  std::size_t spared = 0;
  for (Ticket ticket : std::exchange(held_, {})) {
    const Scoreboard::Cell cell = agenda_->race_cell(ticket);
    if (race.wants(cell.entrant, cell.instance)) {
      // Runs ahead go after all that the present stage waits for.
      ticket.stage = cell.instance < race.stage_end() ? race.judged() : race.stage_end();
      wanted.push_back(ticket);
    } else if (race.may_want(cell.entrant, cell.instance)) {
      held_.push_back(ticket);
    } else {
      ++spared;
    }
  }
  scheduler_->add(wanted);
  return spared;
}

}  // namespace flowlab
