#pragma once

#include <string>
#include <vector>

#include "runner/dispatch/master/scheduler.hpp"
#include "runner/store/model/scoreboard.hpp"

namespace flowlab {

/// An experiment set against the results so far.
struct Agenda {
  /// The runs to do, in the order of the design. A race may yet spare some.
  std::vector<Ticket> tickets;
  /// Indices into Results::subjects by instance, and into Results::treatments by treatment.
  std::vector<std::uint32_t> subjects;
  std::vector<std::uint32_t> treatments;
  /// By treatment; empty for our own algorithms.
  std::vector<std::string> program_hashes;
  /// Whether the results differ from what was read.
  bool changed = false;
  /// About stored runs that another version of flowlab, or of a user's program, made.
  std::vector<std::string> warnings;
  /// Where the race stands, if the experiment is one.
  std::optional<Scoreboard> race;

  Scoreboard::Cell race_cell(const Ticket& ticket) const {
    return race.value().cell(subjects[ticket.instance], treatments[ticket.treatment]).value();
  }
};

/// Makes `experiment` the design of `results`. Stored runs of the design take its names and its
/// order; the others stay, marked as outside it.
Agenda adopt_design(const Experiment& experiment, Shard shard, bool retry_failed, Results& results);

}  // namespace flowlab
